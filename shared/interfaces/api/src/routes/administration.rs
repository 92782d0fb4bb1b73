//! Vitam's routes for operators: forced pauses, scheduled jobs, the access log, the symbolic register.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need::{self, AccessContract};
use chartrier_archive::logbook::Process;
use chartrier_archive::schema::LogPeriod;
use chartrier_ports::Tenant;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::call::Call;
use crate::reply::{self, Envelope};
use crate::route::Route;
use crate::shapes::{Documents, SingleQuery};

chartrier_finding::catalogue! {
    pause_names_nothing() {
        en: "The request says neither which operations to pause nor which to release.", "Give type, tenant, or pauseAll: true to pause, false to release.",
        fr: "La requête ne dit ni quelles opérations suspendre ni lesquelles libérer.", "Donnez type, tenant, ou pauseAll : true pour suspendre, false pour libérer.",
    }
}

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("POST /admin-external/v1/forcepause", "forcepause:check", Need::Tenant, "Makes operations start step by step", |call| force_pause(call, true)).taking::<Pause>().answering::<Envelope<Pause>>(),
        Route::new("POST /admin-external/v1/removeforcepause", "removeforcepause:check", Need::Tenant, "Lifts a forced pause", |call| force_pause(call, false)).taking::<Pause>().answering::<Envelope<Pause>>(),
        Route::new("GET /admin-external/v1/jobs", "job:read", Need::Tenant, "Lists the scheduled jobs", jobs).answering::<Documents>(),
        Route::new("GET /access-external/v1/storageaccesslog", "storageaccesslog:read:binary", AccessContract, "Downloads a zip of the access log", access_log).taking::<LogPeriod>(),
        Route::new("GET /admin-external/v1/accessionregisterssymbolic", "accessionregisterssymbolic:read", AccessContract, "Counts what is filed under each agency and belongs to another", symbolic_register).taking::<SingleQuery>().answering::<Documents>(),
    ]
}

/// The operations that are to start step by step.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Pause {
    /// An `evTypeProc`.
    #[serde(rename = "type")]
    #[schemars(with = "Option<String>")]
    process: Option<Process>,
    #[schemars(with = "Option<u32>")]
    tenant: Option<Tenant>,
    pause_all: Option<bool>,
}

async fn force_pause(call: Call, is_forced: bool) -> Result<Response> {
    let pause: Pause = call.json_as().await?;
    let names_some = pause.process.is_some() || pause.tenant.is_some();
    if !names_some && pause.pause_all.is_none() {
        return Err(pause_names_nothing().into());
    }
    if pause.pause_all == Some(is_forced) {
        call.caller.force_pause(None, None, is_forced).await?;
    }
    if names_some {
        call.caller.force_pause(pause.tenant, pause.process, is_forced).await?;
    }
    Ok(reply::envelope(StatusCode::OK, vec![pause]))
}

async fn jobs(call: Call) -> Result<Response> {
    let (language, (seals, audits)) = (call.caller.language(), call.caller.proof_periods());
    let jobs = [
        ("Recovery", 1, "Takes up interrupted operations", "Reprend les opérations interrompues"),
        ("ExportExpiry", 1, "Deletes expired exports", "Supprime les exports expirés"),
        ("Seal", seals, "Seals the logs", "Sécurise les journaux"),
        ("Audit", audits, "Checks stored files", "Contrôle les fichiers conservés"),
    ];
    let scheduled = jobs.into_iter().filter(|(_, minutes, ..)| *minutes > 0);
    let shown = scheduled.map(|(name, minutes, english, french)| {
        json!({
            "Key": format!("chartrier.{name}"), "Description": language.pick(english, french),
            "JobClass": name, "JobDataMap": {"periodMinutes": minutes},
            "Durability": true, "ShouldRecover": true,
        })
    });
    Ok(reply::envelope(StatusCode::OK, shown.collect()))
}

async fn access_log(call: Call) -> Result<Response> {
    let period: Option<LogPeriod> = call.json_as().await?;
    let zip = call.caller.zip_access_log(&period.unwrap_or_default()).await?;
    reply::file(&call, zip, "access-log.zip").await
}

async fn symbolic_register(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::found(call.caller.search_symbolic_register(&query).await?, query))
}
