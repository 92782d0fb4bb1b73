//! The requests to try on each route and page. The routes come from the OpenAPI document, which
//! is made from the route table, and the pages from theirs.

use serde_json::{Value, json};

use super::{ADMIN, ARK, RULES, adding_to, borrowing, selecting, under_title};
use crate::support::TestArchive;

const PAGE_TABLE: &str = include_str!("../../../../shared/interfaces/web/src/pages/mod.rs");

/// Whoever may use these can widen their own rights, so they are for administrators.
const ACCESS_MANAGEMENT: [&str; 4] =
    ["contexts", "securityprofiles", "credentials", "accesscontracts"];

/// These hold no unit, and their imports can reach none.
const INERT_REFERENTIALS: [&str; 11] = [
    "griffin",
    "preservationScenario",
    "formats",
    "ontologies",
    "schema",
    "ingestcontracts",
    "managementcontracts",
    "profiles",
    "dictionary",
    "adoptions",
    "uploads",
];

#[derive(Clone)]
pub(super) struct Route {
    pub(super) method: String,
    pub(super) path: String,
    pub(super) has_octets: bool,
    permissions: Vec<String>,
}

/// What requests aim at in one archive. Its twin lacks the hidden ones, and is asked for them too.
#[derive(Clone)]
pub(super) struct Targets {
    /// Hidden or read-only.
    pub(super) units: Vec<String>,
    pub(super) group: String,
    /// Hidden ones first.
    pub(super) operations: Vec<String>,
    pub(super) visible_unit: String,
    pub(super) visible_group: String,
    /// A visible unit whose rules and place a hidden one may depend on.
    pub(super) parent: String,
    /// A project, a transaction and a unit that the administrator has staged.
    pub(super) staged: [String; 3],
}

pub(super) async fn routes(archive: &TestArchive) -> Vec<Route> {
    let document = archive.call("GET", "/openapi.json", Value::Null).await.json();
    let mut routes = Vec::new();
    for (path, methods) in document["paths"].as_object().unwrap() {
        for (method, about) in methods.as_object().unwrap() {
            routes.push(Route {
                method: method.to_uppercase(),
                path: path.clone(),
                has_octets: about["responses"].to_string().contains("octet-stream"),
                permissions: serde_json::from_value(about["x-permissions"].clone())
                    .unwrap_or_default(),
            });
        }
    }
    routes
}

/// Those that a signed-in visitor can get.
pub(super) fn pages() -> Vec<&'static str> {
    let signed_in = PAGE_TABLE.split_once("fn signed_in").unwrap().1;
    let routes = signed_in.split(".route(").skip(1).filter(|route| route.contains("get("));
    routes.map(|route| route.split('"').nth(1).unwrap()).collect()
}

impl Route {
    pub(super) fn reads(&self) -> bool {
        matches!(&*self.method, "GET" | "HEAD" | "OPTIONS")
    }

    pub(super) fn manages_access(&self) -> bool {
        let is_listed = |one: &String| ACCESS_MANAGEMENT.iter().any(|kind| one.starts_with(kind));
        let is_about_people =
            ["/v1/session", "/v1/people", "/v1/site"].iter().any(|it| self.path.contains(it));
        self.permissions.iter().any(is_listed) || is_about_people && !self.reads()
    }

    pub(super) fn is_inert(&self) -> bool {
        INERT_REFERENTIALS.iter().any(|kind| self.path.contains(kind))
    }
}

impl Targets {
    /// The path with each id that could stand in it.
    pub(super) fn paths(&self, path: &str) -> Vec<String> {
        let today = jiff::Timestamp::now().strftime("%F").to_string();
        let of_holdings = [&self.group, &self.visible_unit, &self.visible_group];
        let ids: Vec<String> = match path {
            _ if !path.contains('{') => return vec![path.into()],
            _ if path.contains("/collect-external") || path.contains("/deposits") => {
                self.staged.to_vec()
            }
            _ if path.contains("{day}") => vec![today],
            _ if path.contains("{agency}") => vec!["TOWN".into(), "PORT".into()],
            _ if path.contains("{identifier}") => vec![ARK.into(), "ark:/99999/Zanzibar".into()],
            _ if path.contains("unit") || path.contains("object") => {
                self.units.iter().chain(of_holdings).cloned().collect()
            }
            _ => self.operations.clone(),
        };
        let files: &[&str] = match path.contains("{file}") {
            true => &["manifest", "reply", "report", "package", "operations-000.zip"],
            false => &[""],
        };
        let fill = |id: &str, file: &str| {
            let parts = path.split('/').map(|part| match part {
                "{file}" => file,
                "{usage}" => "BinaryMaster",
                "{version}" if path.contains("{usage}") => "1",
                "{version}" => "BinaryMaster_1",
                "{name}" => "rules",
                _ if part.starts_with('{') => id,
                _ => part,
            });
            parts.collect::<Vec<_>>().join("/")
        };
        ids.iter().flat_map(|id| files.iter().map(move |file| fill(id, file))).collect()
    }

    /// Searches whose counts, facets and order would show a hidden unit or object.
    pub(super) fn queries(&self, path: &str) -> Vec<Value> {
        let terms = |field| json!({"$name": field, "$terms": {"$field": field, "$size": 20}});
        let name = "#qualifiers.versions.FileInfo.Filename";
        let mut queries = vec![json!({})];
        if path.starts_with("/access-external") && !path.contains('{') {
            queries.extend([
                json!({"$facets": [terms("#originating_agency"), terms("Title"), terms("evType")]}),
                json!({"$filter": {"$orderby": {"Title": -1}, "$limit": 2}}),
                json!({"$query": [{"$match_all": {"#text": "Zanzibar"}}]}),
                json!({"$query": [{"$eq": {name: "Zanzibar.txt"}}]}),
                json!({"$roots": self.units, "$query": [{"$exists": "#id", "$depth": 5}]}),
                json!({"$roots": self.units, "$query": [{"$exists": "#id", "$depth": -5}]}),
                json!({"$threshold": 1}),
            ]);
        }
        if path.contains("/findingaid") {
            return vec![json!({"dslRequest": {"$query": [{"$exists": "#id"}]}})];
        }
        if path.ends_with("/holds") {
            return vec![json!(self.units)];
        }
        if !path.starts_with(&format!("{ADMIN}/operations")) {
            queries.iter_mut().for_each(|query| query["$projection"] = json!({}));
        }
        queries
    }

    /// Bodies that the route takes. A new route that writes must be given some here.
    pub(super) fn bodies(&self, route: &Route) -> Vec<Vec<u8>> {
        let aimed = json!({"$query": [{"$in": {"#id": self.units}}]});
        let all = json!({"$query": [{"$exists": "#id"}]});
        let with = |selection: &Value, action: Value| json!({"$query": selection["$query"], "$action": [action]});
        let rename = json!({"$set": {"Description": "Defaced"}});
        let opening = json!({"Rules": [{"Rule": "OPEN", "StartDate": "2001-01-01"}]});
        let move_under = |id: &String| json!({"$add": {"#unitups": [id]}});
        let name = route.path.split_once("/v").and_then(|(_, rest)| rest.get(2..)).unwrap_or("");
        let bodies = match name {
            _ if route.path.starts_with("/collect-external") || name.starts_with("deposits") => {
                let selection = json!({"$roots": self.staged, "$action": [rename]});
                let naming = |id| {
                    json!({
                        "#id": id, "Title": "Defaced", "FileInfo": {"Filename": "forged.txt"},
                        "queries": [selection], "dslRequest": all, "date": "2020-01-01",
                    })
                };
                self.staged[..2].iter().map(naming).chain([json!([selection])]).collect()
            }
            "ingests" => {
                let sips = self.units.iter().take(1).map(|unit| adding_to(unit));
                let sips = sips.chain([borrowing(&self.group), under_title("Twin")]);
                return sips.map(|sip| sip.zip()).collect();
            }
            "rules" | "rulesfilecheck" | "referentials/rules/check" => {
                let without_long = RULES.replace("LONG,", "OTHER,");
                return vec![RULES.replace("500", "0").into(), without_long.into()];
            }
            "referentials/rules/records" => vec![json!({
            "RuleId": "LONG", "RuleType": "AccessRule", "RuleValue": "Long", "RuleDuration": "0", "RuleMeasurement": "YEAR",
            })],
            "referentials/agencies/records" => {
                vec![json!({"Identifier": "TOWN", "Name": "Defaced"})]
            }
            "eliminationsettings" => vec![json!({"procedureRequired": false})],
            "eliminations" => ["TOWN", "PORT"].map(|agency| json!({"agency": agency})).into(),
            _ if name.starts_with("eliminations/") => {
                vec![json!({"version": 1}), json!({"version": 1, "granted": true})]
            }
            "agencies" | "agenciesfilecheck" | "referentials/agencies/check" => {
                return vec!["Identifier,Name,Description\nPORT,Port,\n".into()];
            }
            "units/{id}" => vec![json!({"$action": [rename]})],
            "units" | "previews/units" => vec![with(&all, rename)],
            "units/bulk" => {
                let each = self.units.iter().map(|id| with(&selecting(id), rename.clone()));
                vec![json!({"queries": each.collect::<Value>()})]
            }
            "units/rules" | "previews/rules" => {
                let actions = json!({"add": [{"AccessRule": opening}]});
                let on = |selection| json!({"dslRequest": selection, "ruleActions": actions});
                vec![on(aimed), on(selecting(&self.parent))]
            }
            "revert/units" => {
                let undo = |id| json!({"dslRequest": all, "operationId": id, "force": true});
                self.operations.iter().map(undo).collect()
            }
            "reclassification" => vec![
                json!([with(&aimed, move_under(&self.visible_unit))]),
                json!([with(&selecting(&self.parent), move_under(&self.units[0]))]),
            ],
            "elimination/analysis" | "elimination/action" => {
                let announced = self.operations.iter().map(|id| json!({"analysisId": id}));
                announced.chain([json!({"date": "2020-01-01", "dslRequest": all})]).collect()
            }
            "dipexport" | "transfers" => vec![all.clone(), json!({"dslRequest": all})],
            "preservation" => vec![
                json!({"dslQuery": all, "scenarioId": "identification"}),
                json!({"dslQuery": aimed, "scenarioId": "identification", "sourceUsage": "BinaryMaster"}),
            ],
            "deleteGotVersions" => ["BinaryMaster", "Thumbnail"]
                .map(|usage| json!({"DslQuery": all, "UsageName": usage, "SpecificVersions": [1]}))
                .into(),
            "audits" => {
                vec![json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant"})]
            }
            "evidenceaudit" | "units/computedInheritedRules" => vec![all],
            "probativevalueexport" => vec![json!({"dslQuery": all, "usage": "BinaryMaster"})],
            "logbookoperations" => vec![json!({
                "eventType": "EXT_NOTE", "eventTypeProcess": "EXTERNAL_LOGBOOK", "outcome": "OK",
            })],
            "units/{id}/objects/accessRequests" => vec![Value::Null],
            "accessRequests" => {
                vec![json!({"accessRequestId": "1", "storageStrategyId": "default"})]
            }
            "forcepause" | "removeforcepause" => vec![json!({"type": "CHECK", "tenant": 0})],
            "transfers/reply" => {
                let reply = |id| {
                    format!(
                        "<ArchiveTransferReply><ReplyCode>OK</ReplyCode><MessageRequestIdentifier>{id}</MessageRequestIdentifier></ArchiveTransferReply>"
                    )
                };
                return self.operations.iter().map(|id| reply(id).into()).collect();
            }
            "rectificationaudit" => self.operations.iter().map(|id| json!(id)).collect(),
            "audits/referential" => vec![json!({"collectionName": "RULES"})],
            "traceabilitychecks" | "seals" | "verifications" | "traceability/linkedchecks" => {
                vec![json!({})]
            }
            "operations/{id}" | "dips/{id}" | "transfers/{id}" => vec![Value::Null],
            _ => panic!("no request to try on {} {}", route.method, route.path),
        };
        bodies.iter().map(|body| body.to_string().into()).collect()
    }
}
