//! Invitations, passwords and sessions.

use futures_util::future::join_all;

use super::*;

async fn invite(archive: &TestArchive) -> Value {
    archive
        .call("POST", "/chartrier/v1/people", json!({"name": "Guest", "role": "reader"}))
        .await
        .json()["key"]
        .clone()
}

async fn accept(archive: &TestArchive, key: &Value, password: &str) -> Result<(), String> {
    archive
        .visitor("")
        .open_session("invitation", json!({"key": key, "password": password}))
        .await
        .map(drop)
}

#[tokio::test]
async fn an_invitation_works_once_and_a_new_one_cancels_the_password() {
    let archive = TestArchive::new().await;
    let key = invite(&archive).await;
    assert_eq!(accept(&archive, &key, "too short").await.unwrap_err(), "PASSWORD_LENGTH");
    for forged in ["", "é", &format!("{}guest", "A".repeat(43)), &"é".repeat(5000)] {
        assert_eq!(
            accept(&archive, &json!(forged), PASSWORD).await.unwrap_err(),
            "INVITATION_UNKNOWN"
        );
    }
    let both = join_all([(); 2].map(|()| accept(&archive, &key, PASSWORD))).await;
    assert_eq!(both.iter().filter(|it| it.is_ok()).count(), 1, "{both:?}");

    let guest = sign_in(&archive, " GUEST ", &PASSWORD.replace('é', "e\u{301}"), "").await.unwrap();
    let again =
        archive.call("POST", "/chartrier/v1/people/guest/invitation", Value::Null).await.json();
    assert!(!guest.is_in().await && sign_in(&archive, "guest", PASSWORD, "").await.is_err());
    accept(&archive, &again["key"], "another long phrase").await.unwrap();
}

#[tokio::test]
async fn an_invitation_and_a_session_expire() {
    let archive = TestArchive::with_config("access.invitation_hours = 0").await;
    assert_eq!(
        accept(&archive, &invite(&archive).await, PASSWORD).await.unwrap_err(),
        "INVITATION_UNKNOWN"
    );
    for setting in ["session_minutes", "idle_minutes"] {
        let archive = TestArchive::with_config(&format!("access.{setting} = 0")).await;
        archive
            .person("Guest", "reader", json!({}))
            .await
            .call("GET", "session", Value::Null)
            .await
            .is_refused_as("SESSION_ENDED");
    }
}

#[tokio::test]
async fn guesses_are_throttled_alike_for_a_known_and_an_unknown_login() {
    let archive = TestArchive::new().await;
    archive.person("Guest", "reader", json!({})).await;
    for login in ["guest", "nobody"] {
        let guesses =
            join_all([(); 9].map(|()| sign_in(&archive, login, PASSWORD.trim(), ""))).await;
        let mut codes = Vec::from_iter(guesses.into_iter().map(Result::unwrap_err));
        codes.sort();
        assert_eq!(codes, [&["SIGN_IN_REFUSED"; 5][..], &["TOO_MANY_ATTEMPTS"; 4]].concat());
        assert_eq!(sign_in(&archive, login, PASSWORD, "").await.unwrap_err(), "TOO_MANY_ATTEMPTS");
    }
}

#[tokio::test]
async fn a_session_ends_at_sign_out_and_with_its_token() {
    let archive = TestArchive::new().await;
    let made = archive
        .call("POST", "/chartrier/v1/credentials", json!({"context": "CT-000001"}))
        .await
        .json();
    let token = made["token"].as_str().unwrap();
    let [first, second] = [archive.signed_in(token, "").await, archive.signed_in(token, "").await];
    assert_eq!(
        first.open_session("credential", Value::Null).await.unwrap_err(),
        "CREDENTIAL_UNKNOWN"
    );
    assert_eq!(archive.visitor(token).page("/search").await.status, 303, "a cookie takes no token");
    assert_eq!(first.browse("POST", "/sign-out", "en", String::new()).await.status, 303);
    archive.archive.maintain().await.unwrap();
    assert_eq!([first.is_in().await, second.is_in().await], [false, true]);
    archive
        .call(
            "DELETE",
            &format!("/chartrier/v1/credentials/{}", made["id"].as_str().unwrap()),
            Value::Null,
        )
        .await;
    assert!(!second.is_in().await);
}

#[tokio::test]
async fn a_new_password_needs_the_old_one_and_ends_the_other_sessions() {
    let archive = TestArchive::new().await;
    let (guest, new) = (archive.person("Guest", "reader", json!({})).await, "a different phrase");
    let change = async |current: &str| {
        guest.call("PUT", "session/password", json!({"current": current, "password": new})).await
    };
    change("a wrong phrase").await.is_refused_as("PASSWORD_WRONG");
    let renewed = archive.visitor(change(PASSWORD).await.json()["session"].as_str().unwrap());
    assert_eq!([guest.is_in().await, renewed.is_in().await], [false, true]);
    assert!(sign_in(&archive, "guest", PASSWORD, "").await.is_err());
    sign_in(&archive, "guest", new, "").await.unwrap();
}

#[tokio::test]
async fn the_key_of_the_set_up_works_until_there_is_a_person() {
    let archive = TestArchive::new().await;
    archive.archive.first_admin_token().await.unwrap();
    let owner = archive.visitor(&archive.archive.setup_key().await.unwrap().unwrap());
    let site = |zone: &str| json!({"name": "Town archive", "language": "fr", "timeZone": zone});
    owner.call("PUT", "site", site("Europe/Atlantis")).await.is_refused_as("TIME_ZONE_UNKNOWN");
    assert_eq!(owner.call("PUT", "site", site("Europe/Paris")).await.status, 200);
    assert_eq!(
        owner
            .call("POST", "people", json!({"name": "First", "role": "administrator"}))
            .await
            .status,
        201
    );
    assert!(!owner.is_in().await && archive.archive.setup_key().await.unwrap().is_none());

    let in_use = TestArchive::new().await;
    in_use.call("POST", "/chartrier/v1/credentials", json!({"context": "CT-000001"})).await;
    assert!(in_use.archive.setup_key().await.unwrap().is_none());
}
