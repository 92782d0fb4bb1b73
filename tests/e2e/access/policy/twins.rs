//! Two archives that differ only in what a contract hides must answer its caller alike, and no
//! request of that caller may alter what it cannot write.

use std::collections::BTreeSet;
use std::io::{Cursor, Read};

use serde_json::{Value, json};

use super::requests::{Route, Targets, pages, routes};
use super::*;
use crate::collect::Deposit;
use crate::support::Answer;

#[derive(Clone, Copy, PartialEq)]
enum Limit {
    Agency,
    Roots,
    ExcludedRoots,
    Rules,
    Usages,
}

#[derive(Clone, Copy)]
enum Holder {
    Token,
    Person,
}

struct Twin {
    archive: TestArchive,
    user: User,
    targets: Targets,
}

impl Twin {
    /// `full` is the twin that has the hidden holdings. Without it, this is that twin.
    async fn new(limit: Limit, holder: Holder, full: Option<&Twin>) -> Self {
        // Of equal lengths, as the register gives the size of a whole package.
        let master = if limit == Limit::Usages && full.is_none() { "Zanzibar" } else { "Ordinary" };
        let archive = port_archive(master).await;
        let id = async |title| archive.unit_id(title).await;
        let (limits, agency, parent) = match limit {
            Limit::Agency => (port_only(), "TOWN", "Frame"),
            Limit::Roots => (json!({"RootUnits": [id("Harbour").await]}), "PORT", "Frame"),
            Limit::ExcludedRoots => {
                (json!({"ExcludedRootUnits": [id("Annex").await]}), "PORT", "Annex")
            }
            Limit::Rules => (json!({"RuleCategoryToFilter": ["AccessRule"]}), "PORT", "Frame"),
            Limit::Usages => (copies_only(), "", ""),
        };
        let user = match holder {
            Holder::Token => limited_user(&archive, &limits).await,
            Holder::Person => limited_person(&archive, &limits).await,
        };
        let logged = json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "AccessLog": "ACTIVE"});
        import(&archive, "accesscontracts", record("LOGGED", logged)).await;
        let tides = archive.unit("Tides").await;
        let (mut units, mut group) = (vec![id_of(&tides, "#id")], id_of(&tides, "#object"));
        let mut operations = Vec::new();
        match full {
            _ if limit == Limit::Usages => {}
            Some(Twin { targets, .. }) => {
                (units, group) = (targets.units[..1].into(), targets.group.clone());
                operations = targets.operations[..targets.operations.len() - 1].into();
            }
            None => {
                operations.push(add_hidden_fonds(&archive, agency, parent).await);
                let hidden = archive.unit("Zanzibar").await;
                (units, group) = (vec![id_of(&hidden, "#id")], id_of(&hidden, "#object"));
                operations.extend(work_on(&archive, &units[0]).await);
            }
        }
        match limit {
            Limit::ExcludedRoots => units.push(id("Annex").await),
            Limit::Usages => {}
            _ => units.extend([id("Frame").await, id("Branch").await]),
        }
        operations.push(id_of(&tides, "#opi"));
        crate::access::finding::extract(&archive, json!({})).await;
        let (visible_unit, visible_group) = (id_of(&tides, "#id"), id_of(&tides, "#object"));
        let parent = id("Harbour").await;
        let staged = match full {
            Some(full) => full.targets.staged.clone(),
            None => stage_hidden_unit(&archive).await,
        };
        let targets =
            Targets { units, group, operations, visible_unit, visible_group, parent, staged };
        Self { archive, user, targets }
    }

    async fn answer(&self, route: &Route, path: &str, accept: &str, body: Vec<u8>) -> Answer {
        let request = self.user.request(&route.method, path).header("Accept", accept);
        self.archive.send(request.header("X-Action", "RESUME"), body).await
    }

    /// All that a reading route tells, each answer after the request that led to it.
    async fn read(&self, route: &Route) -> Vec<String> {
        let accepts = ["application/json", "application/octet-stream"];
        let mut told = Vec::new();
        for path in self.targets.paths(&route.path) {
            for query in self.targets.queries(&route.path) {
                for accept in &accepts[..if route.has_octets { 2 } else { 1 }] {
                    let answer = self.answer(route, &path, accept, query.to_string().into()).await;
                    told.push(format!("{query} {}", comparable(&answer)));
                }
            }
        }
        told.iter().map(|text| masked(text)).collect()
    }

    /// All that the search box and the thumbnails tell, by the API and by the pages.
    async fn search(&self) -> Vec<String> {
        let mut told = Vec::new();
        for (path, body) in self.targets.searches() {
            told.push(masked(&comparable(
                &self.user.call(&self.archive, "GET", &path, body).await,
            )));
        }
        for page in self.targets.search_pages() {
            told.extend(self.view(&page).await);
        }
        told
    }

    /// All that a writing route tells: at once, in its logbook, and in the files that it leaves.
    async fn write(&self, route: &Route) -> Vec<String> {
        let mut told = Vec::new();
        for path in self.targets.paths(&route.path) {
            let bodies = match route.path.ends_with("/extractions") {
                true => vec![json!({"retry": true}).to_string().into()],
                false => self.targets.bodies(route),
            };
            for body in bodies {
                let answer = self.answer(route, &path, "application/json", body).await;
                told.push(comparable(&answer));
                self.archive.idle().await;
                let id = answer.operation();
                for path in [
                    format!("{ACCESS}/logbookoperations/{id}"),
                    format!("{ADMIN}/batchreport/{id}"),
                    format!("{ACCESS}/dipexport/{id}/dip"),
                ] {
                    told.push(comparable(
                        &self.user.call(&self.archive, "GET", &path, json!({})).await,
                    ));
                }
            }
        }
        told.iter().map(|text| masked(text)).collect()
    }

    async fn view(&self, page: &str) -> Vec<String> {
        let User { token, contract, .. } = &self.user;
        let visitor = self.archive.signed_in(token, contract).await;
        let mut told = Vec::new();
        for path in self.targets.paths(page) {
            told.push(masked(&comparable(&visitor.page(&path).await)));
        }
        told
    }

    /// What the caller may not alter, as the administrator sees it.
    async fn protected(&self, limit: Limit) -> Value {
        let query = json!({"$query": [{"$in": {"#id": self.targets.units}}], "$projection": {}});
        let path = format!("{ACCESS}/unitsWithInheritedRules");
        let units = self.archive.call("GET", &path, query).await.results();
        assert_eq!(units.len(), self.targets.units.len());
        let group = self.archive.read(&format!("units/{}/objects", self.targets.units[0])).await;
        let master = &group["#qualifiers"][0]["versions"][0];
        if limit == Limit::Usages { master.clone() } else { json!([units, group]) }
    }
}

async fn stage_hidden_unit(archive: &TestArchive) -> [String; 3] {
    let deposit = Deposit::new(archive, json!({"Name": "Zanzibar"})).await;
    let unit =
        deposit.call("POST", "units", json!({"Title": "Zanzibar"})).await.results().remove(0);
    [deposit.project, deposit.id, id_of(&unit, "#id")]
}

/// Has the administrator leave operations, reports and an access log about a hidden unit.
async fn work_on(archive: &TestArchive, unit: &str) -> Vec<String> {
    let selection = selecting(unit);
    let update = json!({"$query": selection["$query"], "$action": [{"$set": {"Tag": "Zanzibar"}}]});
    let download = archive.request("GET", &format!("{ACCESS}/units/{unit}/objects"));
    let download = download.header("Accept", "application/octet-stream");
    assert_eq!(
        archive.send(download.header("X-Access-Contract-Id", "LOGGED"), "").await.status,
        200
    );
    let mut operations = Vec::new();
    for (route, body) in [
        ("units", update),
        ("dipexport", selection.clone()),
        ("elimination/analysis", json!({"date": "2020-01-01", "dslRequest": selection})),
    ] {
        let started = archive.call("POST", &format!("{ACCESS}/{route}"), body).await;
        assert_eq!(started.status, 202, "{started:?}");
        operations.push(started.operation());
        archive.idle().await;
    }
    operations
}

/// The status, the headers that tell of an operation, and the body, unpacked if it is a zip.
fn comparable(answer: &Answer) -> String {
    let mut body = answer.text();
    if answer.body.starts_with(b"PK\x03") {
        body.clear();
        for entry in chartrier_container::list(Cursor::new(&answer.body), false).unwrap() {
            entry.open(Cursor::new(&answer.body)).unwrap().read_to_string(&mut body).unwrap();
        }
    }
    let headers = answer.headers.iter().filter(|(name, _)| {
        ["x-global", "x-units", "x-objects", "x-filename"]
            .iter()
            .any(|it| name.as_str().starts_with(it))
    });
    format!("{} {:?} {body}", answer.status, headers.collect::<Vec<_>>())
}

/// Without ids, cursors, digests and times, which two archives never share.
fn masked(text: &str) -> String {
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric();
    let mut plain = String::new();
    let mut words = text.split_inclusive(|letter| !is_in_word(letter)).peekable();
    let mut is_in_time = false;
    while let Some(word) = words.next() {
        let letters = word.trim_end_matches(|letter| !is_in_word(letter));
        let has_digit = |word: &str| word.starts_with(|first: char| first.is_ascii_digit());
        let goes_on =
            word.ends_with([':', '.']) && words.peek().is_some_and(|next| has_digit(next));
        let is_time = has_digit(word) && (is_in_time || goes_on && word.ends_with(':'));
        is_in_time = is_time && goes_on;
        let is_unix_time = letters.len() == 10 && letters.bytes().all(|it| it.is_ascii_digit());
        plain += if is_time || is_unix_time || letters.len() >= 36 { "*" } else { letters };
        plain += &word[letters.len()..];
    }
    plain
}

#[track_caller]
fn assert_alike(subject: &str, full: &[String], other: &[String]) {
    assert_eq!(full.len(), other.len());
    for (full, other) in full.iter().zip(other) {
        let at = full.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
        let near = |text: &str| {
            text[text.floor_char_boundary(at.saturating_sub(200))
                ..text.floor_char_boundary(at + 200)]
                .to_owned()
        };
        assert!(full == other, "{subject} tells the twins apart:\n{}\n{}", near(full), near(other));
    }
}

async fn compare_twins(limit: Limit, holder: Holder) {
    let full = Twin::new(limit, holder, None).await;
    let other = Twin::new(limit, holder, Some(&full)).await;
    let mut routes = routes(&full.archive).await;
    routes.retain(|route| !route.manages_access());
    let (reading, writing): (Vec<_>, Vec<_>) = routes.into_iter().partition(Route::reads);

    let mut answered = BTreeSet::new();
    for route in reading.iter().filter(|route| !route.is_inert() || !route.path.contains('{')) {
        let told = full.read(route).await;
        assert_alike(&route.path, &told, &other.read(route).await);
        answered.extend(told.iter().any(|text| text.contains(" 200 [")).then_some(&*route.path));
    }
    // That page holds a random key, and nothing of the archive.
    for page in pages().into_iter().filter(|page| *page != "/account") {
        let told = full.view(page).await;
        assert_alike(page, &told, &other.view(page).await);
        answered.extend(told.iter().any(|text| text.starts_with("200")).then_some(page));
    }
    assert!(answered.len() >= 50, "too few routes and pages answer: {answered:#?}");

    assert_alike("the search box", &full.search().await, &other.search().await);

    let before = full.protected(limit).await;
    for route in writing.iter().filter(|route| !route.is_inert()) {
        let subject = format!("{} {}", route.method, route.path);
        assert_alike(&subject, &full.write(route).await, &other.write(route).await);
        assert_eq!(full.protected(limit).await, before, "{subject}");
    }
}

#[tokio::test]
async fn a_contract_limited_to_an_agency() {
    compare_twins(Limit::Agency, Holder::Token).await;
}

#[tokio::test]
async fn a_contract_limited_to_some_roots() {
    compare_twins(Limit::Roots, Holder::Token).await;
}

#[tokio::test]
async fn a_contract_that_excludes_a_branch() {
    compare_twins(Limit::ExcludedRoots, Holder::Token).await;
}

#[tokio::test]
async fn a_contract_that_filters_by_rule() {
    compare_twins(Limit::Rules, Holder::Token).await;
}

#[tokio::test]
async fn a_contract_that_withholds_a_usage() {
    compare_twins(Limit::Usages, Holder::Token).await;
}

#[tokio::test]
async fn a_person_limited_to_an_agency() {
    compare_twins(Limit::Agency, Holder::Person).await;
}

#[tokio::test]
async fn a_person_limited_to_a_branch() {
    compare_twins(Limit::Roots, Holder::Person).await;
}
