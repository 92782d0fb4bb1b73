//! The staging area where transfers are prepared, and its two links with the ingest.

use async_trait::async_trait;
use chartrier_collect::{Ingester, SipImport};
use chartrier_core::Core;
use chartrier_core::logbook::Origin;
use chartrier_ingest::{CheckedPackage, Collector, Submission, Workflow};
use chartrier_ports::Key;

use crate::Result;

#[doc(inline)]
pub use chartrier_collect::Settings;
#[doc(hidden)]
pub use chartrier_collect::{
    Branch, Destination, Dispatch, Extent, MetadataFormat, Node, ObjectName, Status, Summary,
    Survey, Terms, Transaction, Upload, Workspace,
};

/// Joins collect and ingest, neither of which knows the other.
pub(crate) struct Bridge;

#[async_trait]
impl Ingester for Bridge {
    async fn start(
        &self,
        core: &Core,
        origin: Origin,
        package: Key,
        name: Option<String>,
        dispatch: Dispatch,
    ) -> Result<()> {
        let mut submission = Submission::new(package);
        (submission.name, submission.is_lent) = (name, true);
        submission.workflow = match dispatch {
            Dispatch::BlankTest => Workflow::BlankTest,
            Dispatch::Ingest => Workflow::DefaultWorkflow,
        };
        chartrier_ingest::receive(core, origin, submission).await
    }
}

#[async_trait]
impl Collector for Bridge {
    async fn take(&self, package: &CheckedPackage<'_>) -> Result<()> {
        let CheckedPackage { core, origin, transaction, container, .. } = package;
        let mut import = SipImport::new(core, origin, *transaction, container).await?;
        for number in 0..package.batches() {
            let batch = package.batch(number).await?;
            batch.units.into_iter().try_for_each(|unit| import.add_unit(unit))?;
            for group in batch.groups {
                import.add_group(group, &batch.entries, &batch.inline).await?;
            }
        }
        import.finish().await
    }
}
