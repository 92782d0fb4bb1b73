//! What a griffin is kept from. Limits hold on any Unix; the rest needs Linux with Landlock.

use std::{fs, io};

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::Order;

/// LibreOffice insists on making a socket here.
const SOCKET_FOLDER: &str = "/tmp";

/// Applies to this process and to all that it starts, and cannot be undone.
pub(super) fn confine(order: &Order) -> io::Result<()> {
    let limits = [
        // A dump would leave the file's contents on the disk.
        (Resource::Core, 0),
        // This ends a griffin that outlives the archive.
        (Resource::Cpu, order.seconds.saturating_mul(crate::cores() as u64)),
        (Resource::Data, order.settings.memory_bytes),
        (Resource::Fsize, order.settings.output_bytes),
    ];
    for (resource, limit) in limits {
        let limit = Some(getrlimit(resource).maximum.map_or(limit, |allowed| allowed.min(limit)));
        setrlimit(resource, Rlimit { current: limit, maximum: limit })?;
    }
    #[cfg(target_os = "linux")]
    {
        rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
        drop_privileges()?;
        restrict_access(order).map_err(io::Error::other)?;
    }
    Ok(())
}

/// Root may read any process's environment, whatever Landlock says. Only the right to pass through
/// other users' folders is kept, as the data folder may lie in one.
#[cfg(target_os = "linux")]
fn drop_privileges() -> rustix::io::Result<()> {
    use rustix::thread::{
        CapabilitySet, CapabilitySets, capabilities, set_capabilities, set_no_new_privs,
    };

    let kept = capabilities(None)?.permitted & CapabilitySet::DAC_OVERRIDE;
    set_no_new_privs(true)?;
    set_capabilities(
        None,
        CapabilitySets { effective: kept, permitted: kept, inheritable: CapabilitySet::empty() },
    )
}

/// Leaves it its own folder, and reading of the system's. It gets no TCP, and signals only its own
/// processes. An older kernel enforces as much of this as it can.
#[cfg(target_os = "linux")]
fn restrict_access(order: &Order) -> Result<(), landlock::RulesetError> {
    use landlock::{
        ABI, Access, AccessFs, AccessNet, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope,
        path_beneath_rules,
    };

    const SYSTEM: [&str; 11] = [
        "/usr",
        "/lib",
        "/lib64",
        "/bin",
        "/sbin",
        "/etc",
        "/proc",
        "/sys",
        "/var/cache/fontconfig",
        "/var/lib/libreoffice",
        "/var/spool/libreoffice",
    ];
    const DEVICES: [&str; 4] = ["/dev/null", "/dev/zero", "/dev/random", "/dev/urandom"];
    let (abi, settings) = (ABI::V6, &order.settings);
    let own = match &order.program {
        super::Program::Installed(path) => path.parent().and_then(|folder| folder.parent()),
        _ => None,
    };
    let chosen = settings.path.iter().chain(&settings.readable).map(AsRef::as_ref).chain(own);
    let readable = SYSTEM.iter().map(std::path::Path::new).chain(chosen);
    Ruleset::default()
        .handle_access(AccessFs::from_all(abi))?
        .handle_access(AccessNet::from_all(abi))?
        .scope(Scope::from_all(abi))?
        .create()?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(abi)))?
        .add_rules(path_beneath_rules(
            DEVICES,
            AccessFs::ReadFile | AccessFs::WriteFile | AccessFs::Truncate,
        ))?
        .add_rules(path_beneath_rules([SOCKET_FOLDER], AccessFs::MakeSock))?
        .add_rules(path_beneath_rules(
            [&order.folder],
            AccessFs::from_all(abi) & !(AccessFs::MakeBlock | AccessFs::MakeChar),
        ))?
        .restrict_self()
        .map(drop)
}

/// Without Landlock, as on Lambda, a griffin could else read the archive's environment in `/proc`.
pub(super) fn hide_this_process() -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable)?;
    Ok(())
}

/// A confined LibreOffice cannot remove its socket. This removes those that nothing is bound to.
pub(super) fn remove_stale_sockets() {
    let prefix = format!("OSL_PIPE_{}_", rustix::process::getuid().as_raw());
    let entries = fs::read_dir(SOCKET_FOLDER).into_iter().flatten().flatten();
    let sockets =
        Vec::from_iter(entries.filter(|it| it.file_name().to_string_lossy().starts_with(&prefix)));
    let Ok(bound) = fs::read_to_string("/proc/net/unix") else { return };
    for socket in sockets.iter().filter(|it| !bound.contains(&*it.path().to_string_lossy())) {
        fs::remove_file(socket.path()).ok();
    }
}
