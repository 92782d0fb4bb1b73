//! The archivist's pages.

/// The pages, and the REST routes for every other path.
pub fn router(archive: chartrier_archive::Archive) -> axum::Router {
    // SKELETON
    chartrier_api::router(archive)
}
