//! The permissions of Vitam's security profiles, which may name routes that Chartrier lacks.

const SUBJECTS: &str = "accesscontracts accessionregisterdetails accessionregisters \
    accessionregisterssymbolic accessrequests agencies agenciesfile agenciesreferential \
    archiveunitprofiles audits computeInheritedRules contexts dipexport dipexportv2 \
    distributionreport elimination evidenceaudit forcepause formats formatsfile griffin griffins \
    ingestcontracts ingests job logbookobjectslifecycles logbookoperations logbookunitlifecycles \
    managementcontracts objects ontologies operations preservation preservationScenario \
    preservationScenarios probativevalue profiles project reclassification rectificationaudit \
    referentialaudit reindex removeforcepause rules rulesfile rulesreferential rulesreport schema \
    securityprofiles storageaccesslog switchindex traceability traceabilitychecks \
    traceabilitylinkedchecks transaction transfers units unitsbulk unitsWithInheritedRules workflows";

const WORDS: &str = "abort accessionregisterdetails accessrequests action analysis \
    archivetransfertreply binary bulk check close create delete deleteGotVersions dip id json local \
    manifests object objects query read remove reopen reply revert rules send sip status stream \
    transactions unit units update upload upsert zip";

/// Whether it is one of Vitam's subjects, followed by the words that Vitam's permissions are made of.
pub(super) fn is_vitams(permission: &str) -> bool {
    let lists = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
    permission.split_once(':').is_some_and(|(subject, rest)| {
        lists(SUBJECTS, subject) && rest.split(':').all(|word| lists(WORDS, word))
    })
}
