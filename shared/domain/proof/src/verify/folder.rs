//! Checks an operation's logbook and plain files, and looks for what nothing accounts for.

use std::collections::HashSet;

use chartrier_core::commit::{BATCH, Table};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{encode, layout};
use chartrier_ports::{Area, Collection, Fault, Key, ObjectId, OperationId, Scope};
use chartrier_query::{Filter, Search};

use super::Inspection;
use crate::copies::{
    Children, folder_of, intact_logbook, logbook_file, operation_parents, sha512, stored_tenants,
};
use crate::entry::objects_brought;
use crate::messages;
use crate::safeguards::store_copies;

impl Inspection<'_> {
    pub(super) async fn check_folder(&mut self, id: OperationId) -> Result<(), Fault> {
        let (core, tenant) = (self.core, self.tenant);
        let (folder, objects) = (layout::operation(tenant, id), layout::objects(tenant, id));
        let key = folder.join(layout::LOGBOOK);
        let recorded = core.operation(tenant, id).await?.map(|operation| operation.logbook);
        let (mut stored, redactions) = (None, core.redactions(tenant, id).await?);
        if let Some(file) = logbook_file(core, tenant, id).await? {
            self.check_file(key.clone(), redactions.current(&file.name, &file.sha512)).await?;
            stored = intact_logbook(core, tenant, id).await?;
        } else if recorded.is_some() || core.blobs().size(&key).await?.is_some() {
            self.notes.add(messages::record_missing(id).in_file(key.path));
            return Ok(());
        }
        match (&stored, &recorded) {
            (Some(_), None) => self.notes.add(messages::record_missing(id).in_file(key.path)),
            (Some(stored), Some(recorded)) if !is_same(stored, recorded) => {
                self.notes.add(messages::record_differs(id).in_file(key.path));
            }
            (Some(_), Some(_)) => self.check_listed(id, &key).await?,
            (None, _) => {}
        }
        let Some(logbook) = stored.or(recorded) else {
            self.look_for_strays(&folder, |_| false).await?;
            return self.look_for_strays(&objects, |_| false).await;
        };
        self.notes.tally.operations += 1;
        for file in logbook.files.iter().filter(|file| file.batch.is_none()) {
            self.check_file(folder.join(&file.name), redactions.current(&file.name, &file.sha512))
                .await?;
        }
        let names = logbook.files.iter().map(|file| &*file.name).chain([layout::LOGBOOK]);
        let listed: HashSet<Key> = names.map(|name| folder.join(name)).collect();
        self.look_for_strays(&folder, |key| listed.contains(key)).await?;
        let Some(brought) = self.positions_brought(&logbook).await? else { return Ok(()) };
        let is_expected = |key: &Key| {
            let id = key.name().parse::<ObjectId>();
            id.is_ok_and(|id| {
                brought.contains(&id.position())
                    && !redactions.deleted_objects.contains(&id)
                    && layout::object(tenant, id) == *key
            })
        };
        self.look_for_strays(&objects, is_expected).await
    }

    async fn check_listed(&mut self, id: OperationId, key: &Key) -> Result<(), Fault> {
        let scope = Scope { tenant: self.tenant, collection: Collection::Operations };
        let search = Search { limit: 0, ..Search::new(Filter::keyword("#id", id.as_str())) };
        if self.core.index().search(scope, &search).await?.total == 0 {
            self.notes.add(messages::not_indexed(id).in_file(&key.path));
        }
        Ok(())
    }

    /// Where the operation's objects are. `None` if a batch is too damaged to tell.
    async fn positions_brought(&self, logbook: &Logbook) -> Result<Option<HashSet<u64>>, Fault> {
        let (id, mut positions) = (logbook.origin.id, HashSet::new());
        for file in logbook.files.iter().filter(|file| file.table() == Some(Table::Groups)) {
            let Some(batch) = self.read_batch(id, file).await?.into_best() else { return Ok(None) };
            positions.extend(objects_brought(id, batch).await?.iter().map(|(id, _)| id.position()));
        }
        Ok(Some(positions))
    }

    pub(super) async fn look_for_strays(
        &mut self,
        folder: &Key,
        is_expected: impl Fn(&Key) -> bool,
    ) -> Result<(), Fault> {
        for (position, copy) in store_copies(self.core).iter().enumerate() {
            let mut after = None::<String>;
            loop {
                let page = copy.blobs.list(folder, after.as_deref(), BATCH).await;
                let page = page.map_err(|fault| copy.name_in(fault))?;
                for blob in page.iter().filter(|blob| !is_expected(&blob.key)) {
                    self.report(messages::file_stray(), &blob.key, position, None);
                }
                after = page.get(BATCH - 1).map(|last| last.key.path.clone());
                if after.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    /// The administration tenant answers for what belongs to no tenant.
    pub(super) async fn check_outside(&mut self) -> Result<(), Fault> {
        let is_operation = |name: &str| folder_of::<OperationId>(name).is_some();
        for parent in operation_parents(self.tenant) {
            self.check_children(&parent, is_operation).await?;
        }
        let is_known_folder =
            |name: &str| matches!(name, "operations/" | "objects/" | "access-log/");
        self.check_children(&layout::tenant(self.tenant), is_known_folder).await?;
        let config = self.core.settings();
        if self.tenant != config.admin_tenant {
            return Ok(());
        }
        let is_tenant = |name: &str| folder_of::<u32>(name).is_some();
        self.check_children(&Key::new(Area::Store, "tenants"), is_tenant).await?;
        for tenant in stored_tenants(self.core).await? {
            if !config.tenants.contains(&tenant) {
                self.notes
                    .add(messages::tenant_unlisted(tenant).in_file(layout::tenant(tenant).path));
            }
        }
        let format = layout::format();
        let is_known = |name: &str| matches!(name, "tenants/" | "commits/") || name == format.path;
        self.check_children(&Key::new(Area::Store, ""), is_known).await?;
        let written = self.core.blobs().read(&format, None).await?;
        self.check_file(format, &sha512(&written.unwrap_or_default())).await
    }

    async fn check_children(
        &mut self,
        folder: &Key,
        is_expected: impl Fn(&str) -> bool,
    ) -> Result<(), Fault> {
        for (position, copy) in store_copies(self.core).iter().enumerate() {
            let mut children = Children::of(&*copy.blobs, folder);
            while let Some(names) = children.next_page().await.map_err(|f| copy.name_in(f))? {
                for name in names.iter().filter(|name| !is_expected(name)) {
                    let key = Key::new(Area::Store, folder.join(name).path.trim_start_matches('/'));
                    self.report(messages::file_stray(), &key, position, None);
                }
            }
        }
        Ok(())
    }
}

/// A record is written from the parsed logbook, and a number may not survive that to its last digit.
fn is_same(stored: &Logbook, recorded: &Logbook) -> bool {
    let read_again = || serde_json::from_slice::<Logbook>(&encode(stored).ok()?).ok();
    stored == recorded || read_again().as_ref() == Some(recorded)
}
