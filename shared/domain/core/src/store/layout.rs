//! The keys of the store and of the staging area. `docs/storage.md` describes them.

use chartrier_ports::{Area, Key, ObjectId, OperationId, Tenant};

/// Writing this file commits its operation.
pub const LOGBOOK: &str = "logbook.json";
pub const MANIFEST: &str = "manifest.xml";
pub const REPLY: &str = "reply.xml";
const OBJECTS_PER_FOLDER: u64 = 1000;

pub fn format() -> Key {
    Key::new(Area::Store, "format.json")
}

pub fn tenant(tenant: Tenant) -> Key {
    Key::new(Area::Store, format!("tenants/{tenant}"))
}

/// The folder of all that an operation wrote, objects aside.
pub fn operation(tenant: Tenant, operation: OperationId) -> Key {
    Key::new(Area::Store, format!("tenants/{tenant}/operations/{operation}"))
}

/// The folder of the objects that an operation brought in.
pub fn objects(tenant: Tenant, operation: OperationId) -> Key {
    Key::new(Area::Store, format!("tenants/{tenant}/objects/{operation}"))
}

pub fn object(tenant: Tenant, id: ObjectId) -> Key {
    let folder = id.position() / OBJECTS_PER_FOLDER;
    objects(tenant, id.origin()).join(format_args!("{folder:04}/{id}"))
}

/// The folder of an operation's working data, which goes when it ends.
pub fn staging(tenant: Tenant, operation: OperationId) -> Key {
    Key::new(Area::Staging, format!("work/{tenant}/{operation}"))
}

pub fn is_working_data(key: &Key) -> bool {
    key.area == Area::Staging && key.path.starts_with("work/")
}

/// The name of the file that lists the objects that one batch of an ingest wrote.
pub fn write_log(batch: u32) -> String {
    format!("writes-{batch:06}.jsonl")
}

/// The folder of one day's access log.
pub fn access_log(tenant: Tenant, day: jiff::civil::Date) -> Key {
    self::tenant(tenant).join(format_args!("access-log/{day}"))
}
