//! Prepares a SEDA 1 package, or a bare message, for the checks that need no archive.

use std::fs::File;
use std::io::{Read, Seek};

use chartrier_container::Package;
use chartrier_core::Result;
use chartrier_core::logbook::Outcome;
use chartrier_core::settings::Settings;
use chartrier_seda::seda1::{Conversion, Message, Root, Version};

use super::Seda1Package;
use super::delivery::{FOR_CHECKS, as_named, note_findings};
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{CheckOptions, header};

pub(crate) struct Converted {
    pub(crate) version: Version,
    pub(crate) name: String,
    pub(crate) manifest: Vec<u8>,
    pub(crate) container: File,
    /// None for a bare message.
    pub(crate) package: Option<Package>,
    /// Those of the conversion, and of the profile, which describes the message as it came.
    pub(crate) verdicts: Verdicts,
}

impl Converted {
    /// `None` for anything but SEDA 1.
    pub(crate) fn of(
        mut source: &File,
        options: &CheckOptions,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let finish = |mut this: Self, conversion: Conversion, message: &mut dyn Read| {
            let flaws = if options.official { Outcome::Ko } else { Outcome::Warning };
            this.manifest = note_findings(conversion, &this.name, flaws, &mut this.verdicts);
            let faults = (options.profile.as_ref()).map(|profile| {
                header::profile_faults(profile, message, &this.name, settings.vitam_answers)
            });
            for finding in faults.into_iter().flatten() {
                this.verdicts.refuse(Task::Profile, finding);
            }
            Some(this)
        };
        let Some(name) = &options.bare_manifest else {
            let Some(opened) = Seda1Package::open(source, settings.strict)? else {
                return Ok(None);
            };
            let conversion = opened.for_checks()?;
            let Seda1Package { delivery, container, package, .. } = opened;
            let this =
                Self::new(delivery.version, &delivery.message.name, container, Some(package));
            return Ok(finish(this, conversion, &mut delivery.message.open(source)?));
        };
        source.rewind()?;
        let root = Root::of(source)?;
        let Some(version) = root.version.filter(|_| root.is_transfer && !settings.strict) else {
            return Ok(None);
        };
        source.rewind()?;
        let message = Message::read(source)?.map_err(|finding| finding.in_file(name))?;
        let conversion = message.convert(&FOR_CHECKS, |file, _| Ok(as_named(file)))?;
        source.rewind()?;
        Ok(finish(Self::new(version, name, source.try_clone()?, None), conversion, &mut source))
    }

    fn new(version: Version, name: &str, container: File, package: Option<Package>) -> Self {
        let verdicts = Verdicts::default();
        Self { version, name: name.into(), manifest: Vec::new(), container, package, verdicts }
    }
}
