use super::*;

#[tokio::test]
async fn a_file_replaces_the_list_and_keeps_repeated_arguments() {
    let archive = TestArchive::new().await;
    import(&archive, "griffin", json!([griffin("one"), griffin("two")])).await;
    let mut given = scenario(
        "S",
        "one",
        json!([{"Type": "GENERATE", "Values": {"Args": ["-a", "1", "-b", "1"]}}]),
    );
    given["Remark"] = "ignored".into();
    assert_eq!(import(&archive, "preservationScenario", given).await.status, 201);
    let stored = archive
        .call("GET", &format!("{ADMIN}/preservationScenario/S"), Value::Null)
        .await
        .results()
        .remove(0);
    assert_eq!(
        stored["DefaultGriffin"]["ActionDetail"][0]["Values"]["Args"],
        json!(["-a", "1", "-b", "1"])
    );
    assert!(stored["Remark"].is_null());

    let refused = import(&archive, "griffin", json!([griffin("two")])).await;
    assert_eq!((refused.status, &refused.json()["code"]), (400, &json!("GRIFFIN_NEEDED")));
    let kept = import(&archive, "griffin", json!([griffin("one")])).await;
    let report =
        archive.download(&format!("{ADMIN}/rulesreport/{}", kept.operation())).await.json();
    assert_eq!(
        (&report["StatusCode"], &report["RemovedIdentifiers"]),
        (&json!("WARNING"), &json!(["two"]))
    );

    for kind in ["preservationScenario", "griffin"] {
        assert_eq!(import(&archive, kind, json!([])).await.status, 201);
        assert!(
            archive.call("GET", &format!("{ADMIN}/{kind}"), json!({})).await.results().is_empty()
        );
    }
}

#[tokio::test]
async fn a_faulty_record_is_refused_with_its_place() {
    let archive = TestArchive::new().await;
    for name in ["../../bin/sh", "/bin/sh", "a/b", "..", "-x"] {
        let answer = import(&archive, "griffin", json!([griffin(name)])).await.json();
        assert_eq!(answer["code"], "EXECUTABLE_NAME_INVALID", "{name}");
    }
    import(&archive, "griffin", json!([griffin("one")])).await;
    let valid = scenario("S", "one", json!([{"Type": "ANALYSE"}]));
    let mut by_format = valid["DefaultGriffin"].clone();
    by_format["FormatList"] = json!(["fmt/0"]);
    for (path, value, code) in [
        ("/DefaultGriffin", Value::Null, "SCENARIO_WITHOUT_GRIFFIN"),
        ("/DefaultGriffin/GriffinIdentifier", json!("other"), "GRIFFIN_NOT_FOUND"),
        ("/DefaultGriffin/Timeout", json!(0), "NOT_POSITIVE"),
        ("/DefaultGriffin/ActionDetail", json!([]), "ACTION_COUNT_WRONG"),
        ("/ActionList", json!(["SHRED"]), "VALUE_NOT_ALLOWED"),
        ("/GriffinByFormat", json!([by_format]), "SCENARIO_FORMAT_UNKNOWN"),
    ] {
        let mut record = valid.clone();
        record["GriffinByFormat"] = Value::Null;
        *record.pointer_mut(path).unwrap() = value;
        let answer = import(&archive, "preservationScenario", json!([record])).await.json();
        assert_eq!(answer["code"], code, "{answer}");
        assert!(answer["findings"][0]["place"]["field"].as_str().unwrap().starts_with("[S]."));
    }
}
