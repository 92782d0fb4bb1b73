//! A function whose settings are wrong stops at its start, before it reaches any service.

use std::process::Command;

/// What the function logged as it failed.
fn failure(configuration: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_chartrier-functions"))
        .env_clear()
        .envs(["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_REGION"].map(|name| (name, "a")))
        .env("CHARTRIER_CONFIGURATION", configuration)
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_log_names_what_is_wrong() {
    for (configuration, cause) in [
        ("", "CHARTRIER_INBOX_BUCKET is not set"),
        ("tenant = [1]", "unknown field `tenant`"),
        ("[schemes.permits]\nlabel = 'Permits'\ntype = 'json'\nschema = '{'", "JSON"),
        (
            "[schemes.permits]\nlabel = 'Permits'\ntype = 'json'\nuri = 'permits.json'",
            "SchemeBucket",
        ),
    ] {
        let log = failure(configuration);
        assert!(log.contains(cause), "{log}");
    }
}
