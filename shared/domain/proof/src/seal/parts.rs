//! Makes the zips of one log, each chained to the one before.

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Moment, Result};
use chartrier_finding::Finding;
use chartrier_ports::{BlobsExt, Checksum, Fault};
use chartrier_seal::Draft;
use serde::{Deserialize, Serialize};

use super::accesses::access_lines;
use super::chain::{Signer, links};
use super::lines::log_lines;
use super::plan::Plan;
use super::{Log, Part};
use crate::copies::sha512;
use crate::ledger::ended_at;
use crate::safeguards::timestamp;
use crate::{ProofCapability, messages};

/// A zip is closed once its lines reach this size, so that memory stays bounded.
const PART_BYTES: usize = 16 << 20;

/// The zips of a log. Each is staged under its digest, so that two tries cannot be mixed up.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Zips {
    pub(super) parts: Vec<Part>,
    pub(super) staged: Vec<(String, Checksum)>,
    pub(super) warnings: Vec<Finding>,
}

struct Lines {
    data: Vec<u8>,
    first: String,
    last: String,
    start: Moment,
    end: Moment,
}

impl Lines {
    async fn of_accesses(run: &JobRun, plan: &Plan) -> Result<Self, Fault> {
        let keys = &plan.accesses.keys;
        let (data, lines) = access_lines(&run.core, keys).await?;
        let times = || lines.iter().filter_map(|line| line.at);
        Ok(Self {
            data,
            first: keys.first().cloned().unwrap_or_default(),
            last: keys.last().cloned().unwrap_or_default(),
            start: times().min().unwrap_or(plan.at),
            end: times().max().unwrap_or(plan.at),
        })
    }
}

impl Zips {
    pub(super) async fn make(run: &JobRun, plan: &Plan, log: Log) -> Result<Self> {
        let (mut zips, mut open) = (Self::default(), None::<Lines>);
        if log == Log::Accesses {
            zips.close(run, plan, log, Lines::of_accesses(run, plan).await?).await?;
            return Ok(zips);
        }
        for waiting in &plan.operations {
            let (id, at) = (waiting.logbook.origin.id, ended_at(&waiting.logbook));
            let mut files: Vec<_> = waiting.logbook.files.iter().chain([&waiting.file]).collect();
            files.sort_unstable_by_key(|file| &file.name);
            for file in files {
                let Some(data) = log_lines(&run.core, log, &waiting.logbook, file).await? else {
                    let key = layout::operation(run.tenant(), id).join(&file.name);
                    zips.warnings.push(messages::no_sound_copy().in_file(key.path));
                    continue;
                };
                if data.is_empty() {
                    continue;
                }
                let source = format!("{id}/{}", file.name);
                let lines = open.get_or_insert_with(|| {
                    let (first, last) = (source.clone(), String::new());
                    Lines { data: Vec::new(), first, last, start: at, end: at }
                });
                lines.data.extend(data);
                (lines.last, lines.start, lines.end) =
                    (source, lines.start.min(at), lines.end.max(at));
                if let Some(lines) = open.take_if(|lines| lines.data.len() >= PART_BYTES) {
                    zips.close(run, plan, log, lines).await?;
                }
            }
        }
        if let Some(lines) = open {
            zips.close(run, plan, log, lines).await?;
        }
        Ok(zips)
    }

    async fn close(&mut self, run: &JobRun, plan: &Plan, log: Log, lines: Lines) -> Result<()> {
        let Lines { data, first, last, start, end } = lines;
        let entries = data.iter().filter(|byte| **byte == b'\n').count() as u64;
        let links = links(log, &plan.tips, &self.parts);
        let draft = blocking(move || Ok::<_, Fault>(Draft::new(data, links))).await?;
        let stamp = timestamp(&run.core, &draft.imprint()).await?;
        let (hash, token) =
            (BASE64_STANDARD.encode(draft.root()), BASE64_STANDARD.encode(stamp.bytes()));
        let signer = Signer {
            name: stamp.signer().into(),
            fingerprint: stamp.fingerprints().last().cloned().unwrap_or_default(),
            own_key: ProofCapability::of(&run.core).settings.authority.is_none(),
        };
        let zipped = move || -> Result<_> {
            let zip = draft.into_zip(&stamp, &start.to_string(), &end.to_string())?;
            Ok((sha512(&zip), Checksum::of(&zip), zip))
        };
        let (digest, checksum, zip) = blocking(zipped).await?;
        run.core.blobs().put_one(run.staged(&digest), zip.into()).await?;
        let (file, size) = (format!("{}-{:03}.zip", log.name(), self.parts.len()), checksum.size);
        self.parts.push(Part {
            log,
            file,
            entries,
            size,
            first,
            last,
            start,
            end,
            hash,
            token,
            signer,
        });
        self.staged.push((digest, checksum));
        Ok(())
    }
}
