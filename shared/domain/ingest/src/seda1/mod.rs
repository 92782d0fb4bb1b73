//! Transfers in SEDA 1.0 and 0.2. The message is stored as it came. The checks read a SEDA 2
//! manifest that is made from it in memory, and never stored.

mod check;
mod delivery;
mod local;
mod reply;
mod stages;

pub(crate) use check::Converted;
pub(crate) use delivery::Delivery;
pub use local::Seda1Package;

pub(crate) mod messages {
    chartrier_finding::catalogue! {
        seda1_profile_unknown(id) {
            en: "The archive profile {id} is not in the referential, so the message is not checked against it.", "Import it to have it applied.",
            fr: "Le profil d'archivage {id} n'est pas dans le référentiel : le bordereau n'est pas contrôlé par ce profil.", "Importez-le pour qu'il soit appliqué.",
        }
    }
}
