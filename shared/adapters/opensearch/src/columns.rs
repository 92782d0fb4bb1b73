//! The fields that have a column of their own, for sorts and facets.
//!
//! A description may hold any number of fields, and a mapping may not. So the usual ones are
//! listed here, and each other field of a document takes a nested document. Deployed indexes
//! depend on this list: a change to it is a new version of the mapping.

use std::collections::HashMap;
use std::sync::LazyLock;

const SYSTEM: &str = "#id #tenant #version #opi #operations #approximate_creation_date \
    #approximate_update_date #storage.strategyId #unitType #object #unitups #allunitups #min \
    #minDepth #max #originating_agency #originating_agencies #sedaVersion #ruleEnds #lineage \
    #title #titles #nbobjects #qualifiers.qualifier #qualifiers.#nbc #validComputedInheritedRules";
const DESCRIPTION: &str = "Title Title.#word Description Description.#word DescriptionLevel \
    ArchiveUnitProfile Tag Type DocumentType Language Status Keyword.KeywordContent CreatedDate \
    TransactedDate AcquiredDate SentDate ReceivedDate RegisteredDate StartDate EndDate \
    FilePlanPosition OriginatingSystemId ArchivalAgencyArchiveUnitIdentifier \
    OriginatingAgencyArchiveUnitIdentifier TransferringAgencyArchiveUnitIdentifier \
    OriginatingAgency.Identifier SubmissionAgency.Identifier";
const RULE_CATEGORIES: &str =
    "StorageRule AppraisalRule AccessRule DisseminationRule ReuseRule ClassificationRule HoldRule";
const RULE: &str = "Rules.Rule Rules.StartDate Rules.EndDate FinalAction";
const INHERITED_RULE: &str =
    "MaxEndDate Rules.Rule Rules.EndDate FinalAction InheritanceOrigin InheritedRuleIds";
const FILE: &str = "FileInfo.Filename FileInfo.Filename.#word FileInfo.LastModified";
const OBJECT: &str = "#id #opi DataObjectGroupId DataObjectVersion Size MessageDigest Algorithm \
    Uri FormatIdentification.FormatId FormatIdentification.FormatLitteral \
    FormatIdentification.MimeType";
const LOGBOOK: &str = "evDateTime evType evTypeProc outcome OriginatingAgency Opi";

/// By the prefix of the field's terms.
static COLUMNS: LazyLock<HashMap<String, String>> = LazyLock::new(|| {
    let within = |parent: String, fields: &'static str| {
        fields.split(' ').map(move |field| format!("{parent}{field}"))
    };
    let top = [SYSTEM, DESCRIPTION, FILE, LOGBOOK].map(|fields| within(String::new(), fields));
    let objects = [OBJECT, FILE].map(|fields| within("#qualifiers.versions.".into(), fields));
    let rules = RULE_CATEGORIES.split(' ').flat_map(|name| {
        [
            within(format!("#management.{name}."), RULE),
            within(format!("#computedInheritedRules.{name}."), INHERITED_RULE),
        ]
    });
    let paths = top.into_iter().chain(objects).chain(rules).flatten();
    // A dot would make an object of what comes before it.
    paths.map(|path| (format!("{path}="), format!("by:{}", path.replace('.', ":")))).collect()
});

pub(crate) fn of(prefix: &str) -> Option<&'static str> {
    COLUMNS.get(prefix).map(String::as_str)
}

pub(crate) fn all() -> impl Iterator<Item = &'static str> {
    COLUMNS.values().map(String::as_str)
}
