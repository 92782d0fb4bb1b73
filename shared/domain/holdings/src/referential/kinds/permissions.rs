//! The permissions of Vitam's security profiles, which may name routes that Chartrier lacks.

/// Those that Vitam accepts although no route asks for them.
const WITHOUT_ROUTE: &str = "audit:data:consistency ontologies:create:binary \
    ontologies:id:read:binary ontologies:id:update:json preservationreport:id:read \
    probativevalue:check project:id:binary project:id:units reindex:create switchindex:create \
    transaction:id:units transaction:read";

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

/// Whether Vitam knows it. Unless `exactly`, any of Vitam's subjects followed by the words that its
/// permissions are made of passes too.
pub(super) fn is_vitams(permission: &str, exactly: bool) -> bool {
    let lists = |list: &str, word: &str| list.split(' ').any(|listed| listed == word);
    let is_alike = |(subject, rest): (&str, &str)| {
        lists(SUBJECTS, subject) && rest.split(':').all(|word| lists(WORDS, word))
    };
    lists(WITHOUT_ROUTE, permission) || !exactly && permission.split_once(':').is_some_and(is_alike)
}
