//! Somebody with a session, who uses the routes and the pages.

use axum::body::Body;
use axum::http::Request;
use serde_json::{Value, json};
use tower::ServiceExt;

use super::{Answer, TestArchive};

pub(crate) const PASSWORD: &str = " a long <b>phrase</b> é ";

pub(crate) struct Visitor<'a> {
    archive: &'a TestArchive,
    /// A session or a token; empty for a stranger.
    pub(crate) token: String,
    pub(crate) contract: String,
}

impl TestArchive {
    pub(crate) fn visitor(&self, token: &str) -> Visitor<'_> {
        Visitor { archive: self, token: token.into(), contract: String::new() }
    }

    /// Invites a person, who accepts. `limits` holds any other member of the form.
    pub(crate) async fn person(&self, name: &str, role: &str, mut limits: Value) -> Visitor<'_> {
        (limits["name"], limits["role"]) = (name.into(), role.into());
        let invited = self.call("POST", "/chartrier/v1/people", limits).await;
        assert_eq!(invited.status, 201, "{invited:?}");
        let acceptance = json!({"key": invited.json()["key"], "password": PASSWORD});
        self.visitor("").open_session("invitation", acceptance).await.unwrap()
    }

    /// The session that a token opens.
    pub(crate) async fn signed_in(&self, token: &str, contract: &str) -> Visitor<'_> {
        let visitor = match token.starts_with("chartrier-session") {
            true => self.visitor(token),
            false => self.visitor(token).open_session("credential", Value::Null).await.unwrap(),
        };
        Visitor { contract: contract.into(), ..visitor }
    }
}

impl<'a> Visitor<'a> {
    /// A route that starts with no slash is one of Chartrier's own.
    pub(crate) async fn call(&self, method: &str, route: &str, body: Value) -> Answer {
        self.send(method, route, body.to_string().into()).await
    }

    pub(crate) async fn send(&self, method: &str, route: &str, body: Vec<u8>) -> Answer {
        let prefix = if route.starts_with('/') { "" } else { "/chartrier/v1/" };
        let mut request = Request::builder().method(method).uri(format!("{prefix}{route}"));
        request = request
            .header("X-Tenant-Id", self.archive.tenant)
            .header("X-Access-Contract-Id", &self.contract);
        if !self.token.is_empty() {
            request = request.header("Authorization", format!("Bearer {}", self.token));
        }
        self.archive
            .send(
                request.header("X-Context-Id", "DEFAULT_WORKFLOW").header("X-Action", "RESUME"),
                body,
            )
            .await
    }

    /// The error is the code of the refusal.
    pub(crate) async fn open_session(&self, way: &str, body: Value) -> Result<Visitor<'a>, String> {
        let answer = self.call("POST", &format!("sessions/{way}"), body).await.json();
        match answer["session"].as_str() {
            Some(session) => Ok(self.archive.visitor(session)),
            None => Err(answer["code"].as_str().unwrap().into()),
        }
    }

    pub(crate) async fn is_in(&self) -> bool {
        self.call("GET", "session", Value::Null).await.status == 200
    }

    pub(crate) async fn page(&self, path: &str) -> Answer {
        self.browse("GET", path, "en", String::new()).await
    }

    pub(crate) async fn browse(
        &self,
        method: &str,
        path: &str,
        language: &str,
        form: String,
    ) -> Answer {
        let cookie =
            format!("chartrier-session=session={}&tenant=0&contract={}", self.token, self.contract);
        let request = Request::builder()
            .method(method)
            .uri(path)
            .header("Cookie", cookie)
            .header("Accept-Language", language);
        let router = chartrier_web::router((*self.archive.archive).clone());
        let (head, body) =
            router.oneshot(request.body(Body::from(form)).unwrap()).await.unwrap().into_parts();
        let body = axum::body::to_bytes(body, usize::MAX).await.unwrap();
        Answer { status: head.status.as_u16(), headers: head.headers, body }
    }
}

impl std::fmt::Debug for Visitor<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a visitor")
    }
}

impl Answer {
    /// Asserts a refusal with this code.
    #[track_caller]
    pub(crate) fn is_refused_as(&self, code: &str) {
        assert!(self.status >= 400 && self.json()["code"] == code, "{self:?}");
    }
}
