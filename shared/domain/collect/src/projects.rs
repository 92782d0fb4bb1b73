//! Projects, which hold the header of future transfers.

use chartrier_core::{Moment, Result};
use chartrier_ports::{Fault, OperationId, Tenant};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::workspace::{parse_id, unknown};
use crate::{Status, Terms, Workspace, messages, revisions};

/// A list gives this many of the newest.
pub(crate) const LISTED: usize = 1000;
pub(crate) const READS_AT_ONCE: usize = 32;

/// A project, as it is stored and shown.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub struct Project {
    #[serde(rename = "#id")]
    pub id: OperationId,
    #[serde(rename = "#tenant")]
    tenant: Tenant,
    #[serde(flatten)]
    pub(crate) terms: Terms,
    status: Status,
    creation_date: Moment,
    last_update: Moment,
}

impl Project {
    fn mentions(&self, text: &str) -> bool {
        let fields = [&self.terms.submission_agency_identifier, &self.terms.message_identifier];
        fields.into_iter().flatten().any(|field| field.to_lowercase().contains(text))
    }
}

/// The `#id` of a whole document that replaces a stored one.
pub(crate) fn id_in(body: &Value) -> Result<&str> {
    Ok(body["#id"].as_str().ok_or_else(|| messages::collect_member_missing("#id"))?)
}

impl Workspace {
    pub async fn create_project(&self, body: &Value) -> Result<Project> {
        let (id, now) = (self.origin.id, Moment::now());
        let project = Project {
            id,
            tenant: self.tenant(),
            terms: Terms::parse(body)?,
            status: Status::Open,
            creation_date: now,
            last_update: now,
        };
        self.enlist(&self.project_list(), id).await?;
        revisions::append(&self.core, &self.project_folder(id), 0, &project, Vec::new()).await?;
        Ok(project)
    }

    async fn stored_project(&self, id: OperationId) -> Result<Option<(Project, u64)>, Fault> {
        revisions::latest(&self.core, &self.project_folder(id)).await
    }

    pub async fn project(&self, id: &str) -> Result<Project> {
        Ok(self.stored_project(parse_id(id)?).await?.ok_or_else(|| unknown(id))?.0)
    }

    /// The newest first. `text` keeps those that have it as their id, or in their identifiers.
    pub async fn projects(&self, text: Option<&str>) -> Result<Vec<Project>> {
        if let Some(Ok(id)) = text.map(str::parse)
            && let Some((project, _)) = self.stored_project(id).await?
        {
            return Ok(vec![project]);
        }
        let ids = self.newest(&self.project_list(), LISTED).await?;
        let read = stream::iter(ids).map(|id| self.stored_project(id)).buffered(READS_AT_ONCE);
        let found: Vec<_> = read.try_collect().await?;
        let text = text.map(str::to_lowercase);
        let is_wanted = |project: &Project| text.as_ref().is_none_or(|text| project.mentions(text));
        Ok(found.into_iter().flatten().map(|(project, _)| project).filter(is_wanted).collect())
    }

    pub async fn replace_project(&self, body: &Value) -> Result<Project> {
        let (terms, id) = (Terms::parse(body)?, parse_id(id_in(body)?)?);
        loop {
            let (stored, next) = self.stored_project(id).await?.ok_or_else(|| unknown(id))?;
            let project = Project { terms: terms.clone(), last_update: Moment::now(), ..stored };
            let folder = self.project_folder(id);
            if revisions::append(&self.core, &folder, next, &project, Vec::new()).await? {
                return Ok(project);
            }
        }
    }

    /// Its transactions go first, so that a deletion that is cut short can be asked for again.
    pub async fn delete_project(&self, id: &str) -> Result<()> {
        let id = self.project(id).await?.id;
        let list = self.transaction_list(Some(id));
        while let transactions @ [_, ..] = &self.newest(&list, LISTED).await?[..] {
            for &transaction in transactions {
                self.erase_transaction(id, transaction).await?;
            }
        }
        revisions::delete(&self.core, &self.project_folder(id)).await?;
        Ok(self.delist(&self.project_list(), id).await?)
    }
}
