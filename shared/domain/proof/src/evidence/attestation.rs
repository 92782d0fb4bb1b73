//! The attestation that one file is the one that a seal recorded when it came in.

use chartrier_core::operation::JobRun;
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Error, Moment, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_holdings::unit::{Object, StoredObject};
use chartrier_policy::Caller;
use chartrier_ports::Fault;
use chartrier_seal::Excerpt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::messages;
use crate::safeguards::store_copies;
use crate::seal::{Log, OBJECT_WRITES, locate};
use crate::verify::{Depth, Inspection};

/// Reading a larger file again would outlast a request.
const LARGEST_READ: u64 = 512 << 20;

chartrier_finding::catalogue! {
    attestation_without_file(version) {
        en: "The unit has no file {version} that your contract shows.", "Choose one of its files.",
        fr: "L'unité n'a pas de fichier {version} que votre contrat montre.", "Choisissez l'un de ses fichiers.",
    }
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Attestation {
    pub file_name: String,
    pub size: u64,
    pub sha512: String,
    pub received: Moment,
    pub attested: Moment,
    /// How many copies were just read again and found intact: none for a file over 512 MiB.
    pub copies_read: usize,
    pub stamped: String,
    pub signer: String,
    /// The SHA-256 of the signer's highest certificate.
    pub fingerprint: String,
    /// What `chartrier verify --proof` reads.
    #[schemars(with = "serde_json::Map<String, serde_json::Value>")]
    pub proof: Excerpt,
}

#[derive(Deserialize)]
struct Written {
    key: String,
    sha512: String,
}

fn conflict(finding: Finding) -> Error {
    Refusal::Conflict.with(finding)
}

/// `version` is such as `BinaryMaster_1`.
pub async fn attest(caller: &Caller, unit: &str, version: &str) -> Result<Attestation> {
    let (core, unit) = (&caller.core, caller.read().unit(unit).await?);
    let group = caller.read().groups(unit.group.as_slice()).await?.pop();
    let object =
        group.iter().flat_map(|group| &group.objects).find(|object| object.version() == version);
    let found = object.and_then(|object| Some((object, object.file.as_ref()?)));
    let (object, file) =
        found.ok_or_else(|| Refusal::NotFound.with(attestation_without_file(version)))?;
    let (proof, received) = sealed_line(caller, object, file).await?;
    let token = proof.verify().map_err(conflict)?;
    let is_read = file.size <= LARGEST_READ;
    let run = JobRun { core: core.clone(), origin: caller.origin.clone(), batches: 0 };
    let mut inspection = Inspection::new(&run);
    inspection
        .check_objects(
            &[(object.id, file.clone())],
            if is_read { Depth::Integrity } else { Depth::Existence },
        )
        .await?;
    if let Some(problem) = inspection.notes.problems.pop() {
        return Err(conflict(problem.finding));
    }
    Ok(Attestation {
        file_name: object.name().into(),
        size: file.size,
        sha512: file.sha512.clone(),
        received,
        attested: Moment::now(),
        copies_read: if is_read { store_copies(core).len() } else { 0 },
        stamped: Moment::from_millis(token.time().as_millisecond()).to_string(),
        signer: token.signer().into(),
        fingerprint: token.fingerprints().last().cloned().unwrap_or_default(),
        proof,
    })
}

/// The line of the log of writes, which speaks of this object alone, and when it was stored.
async fn sealed_line(
    caller: &Caller,
    object: &Object,
    file: &StoredObject,
) -> Result<(Excerpt, Moment)> {
    let (core, tenant, operation) = (&caller.core, caller.tenant(), object.id.origin());
    let (logbook, mut opened) = (core.known_operation(tenant, operation).await?.logbook, None);
    for writes in logbook.files.iter().filter(|it| it.name.starts_with(OBJECT_WRITES)) {
        let location = locate(core, tenant, Log::Writes, operation, &writes.name).await?;
        let location = location
            .ok_or_else(|| conflict(messages::not_sealed_yet(object.name())))?
            .map_err(conflict)?;
        if opened.replace(location.position) == Some(location.position) {
            continue;
        }
        let seal = location.open(core).await?.map_err(conflict)?;
        let (key, sha512) = (layout::object(tenant, object.id).path, file.sha512.clone());
        let is_its_line = move |line: &[u8]| {
            serde_json::from_slice(line)
                .is_ok_and(|it: Written| it.key == key && it.sha512 == sha512)
        };
        if let Some(excerpt) =
            blocking(move || Ok::<_, Fault>(Excerpt::of(&seal, is_its_line))).await?
        {
            return Ok((excerpt, logbook.closing.as_ref().unwrap_or(&logbook.opening).at));
        }
    }
    Err(conflict(messages::not_as_sealed(object.id, operation)))
}
