//! Other tools' transfers and the official schemas, when the outside material is there.

use std::path::Path;
use std::process::Command;

use super::*;
use crate::support::{Chartrier, has_tool, material};

fn assert_valid(schemas: &Path, version: &str, files: &[std::path::PathBuf]) {
    let schema = schemas.join(format!("{version}/seda_v{}.xsd", version.replace('.', "-")));
    let mut command = Command::new("xmllint");
    let ran =
        command.args(["--nonet", "--noout", "--schema"]).arg(schema).args(files).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
}

#[test]
fn each_sample_that_has_its_files_goes_in_and_every_reply_is_valid() {
    let Some(samples) = material("reference/seda1-samples") else { return };
    let Some(schemas) = material("reference/seda/official").filter(|_| has_tool("xmllint")) else {
        return;
    };
    let chartrier = Chartrier::new();
    for (version, own) in [("1.0", message_1_0()), ("0.2", message_0_2())] {
        chartrier.write("own.xml", &own);
        chartrier.write("own.zip", package(&own));
        chartrier.write("cut.zip", package(&own[..600]));
        chartrier.succeed(&["ingest", "--adopt", "own.zip", "--reply", "own-reply.xml"]);
        assert_eq!(chartrier.run(&["ingest", "cut.zip", "--reply", "cut-reply.xml"]).code, 1);
        let mut written =
            ["own.xml", "own-reply.xml", "cut-reply.xml"].map(|it| chartrier.path(it)).to_vec();
        let mut accepted = 0;
        for folder in samples.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = folder.file_name().unwrap().to_str().unwrap();
            if !name.starts_with(version) {
                continue;
            }
            let mut beside = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
            let files = beside.find(|path| path.extension().is_none_or(|it| it != "xml"));
            let (message, reply) = (folder.join("bordereau.xml"), chartrier.path(name));
            let mut arguments =
                vec!["ingest", "--adopt", message.to_str().unwrap(), "--reply", name];
            arguments
                .extend(files.iter().flat_map(|path| ["--attachments", path.to_str().unwrap()]));
            let ran = chartrier.run(&arguments);
            // The only cause of a refusal is a file that the sample lacks.
            let lacks_files = ["-demo", "-vrac", "-offres"].iter().any(|end| name.ends_with(end));
            let code = if lacks_files { ">211</ReplyCode>" } else { ">000</ReplyCode>" };
            assert!(std::fs::read_to_string(&reply).unwrap().contains(code), "{name}: {ran:?}");
            accepted += usize::from(ran.code == 0);
            written.push(reply);
        }
        assert!(accepted > 0);
        assert_valid(&schemas, version, &written);
    }
}

/// The elements of a type of a schema, each with whether it is required.
fn elements(schema: &str, type_name: &str) -> Vec<(String, bool)> {
    let body = schema.split(&format!("complexType name=\"{type_name}\"")).nth(1).unwrap();
    let tags = body.split("</xsd:complexType>").next().unwrap().split("<xsd:element ").skip(1);
    let element = |text: &str| {
        let tag = text.split('>').next().unwrap();
        let name = tag.split("name=\"").nth(1).unwrap().split('"').next().unwrap();
        (name.to_owned(), !tag.contains("minOccurs=\"0\""))
    };
    tags.map(element).collect()
}

#[tokio::test]
async fn the_description_scheme_has_the_fields_of_the_official_schema() {
    let Some(path) = material("reference/seda/official/1.0/v10/seda_v1-0_archive.xsd") else {
        return;
    };
    let schema = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let scheme = TestArchive::new()
        .await
        .call("GET", "/chartrier/v1/schemes/seda1", json!(null))
        .await
        .json();
    let is_required =
        |field: &serde_json::Value| field["cardinality"].as_str().unwrap().ends_with("REQUIRED");
    let fields = scheme["fields"].as_array().unwrap().iter();
    let mut ours: Vec<_> = fields
        .map(|field| (field["name"].as_str().unwrap().to_owned(), is_required(field)))
        .collect();
    // Structure, rules, the transfer's own fields, and free XML.
    let elsewhere = "ContentDescription ArchiveObject Document AccessRestrictionRule AppraisalRule \
        ArchivalAgreement ArchivalProfile OtherMetadata";
    let mut official = ["ArchiveType", "ArchiveObjectType", "ContentDescriptionType"]
        .map(|name| elements(&schema, name))
        .concat();
    official.retain(|(name, _)| elsewhere.split(' ').all(|other| other != name));
    for (name, is_required) in &mut official {
        // Every unit must have a title, and only an archive must have a language of description.
        *is_required &= !matches!(name.as_str(), "Name" | "DescriptionLanguage");
        if name == "Name" {
            *name = "Title".into();
        }
    }
    official.sort();
    official.dedup();
    ours.sort();
    assert_eq!(ours, official);
}
