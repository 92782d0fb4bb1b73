//! What a reader is shown of a file. Only thumbnails are kept: the rest is made for each request.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chartrier_core::error::broken;
use chartrier_core::operation::Download;
use chartrier_core::store::decode;
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_holdings::extracts;
use chartrier_policy::Caller;

use crate::parser::{Output, Parsed, Task, parse};
use crate::{ContentsCapability, Preview, messages};

fn no_such_part() -> Error {
    Refusal::NotFound.with(messages::contents_part_not_found())
}

async fn parsed(core: &Core, task: Task, file: Download) -> Result<Output> {
    match parse(core, task, file).await? {
        Parsed::Done(output) => Ok(output),
        Parsed::NoSuchPart => Err(no_such_part()),
        Parsed::Skipped(skip) => {
            Err(Refusal::Conflict
                .with(messages::of_skip(skip, &ContentsCapability::of(core).settings)))
        }
    }
}

pub async fn preview(core: &Core, file: Download) -> Result<Preview> {
    Ok(decode(&parsed(core, Task::Preview, file).await?.body, "a preview")?)
}

/// A page of an image as a JPEG. They count from 1.
pub async fn picture(core: &Core, file: Download, page: u32) -> Result<Vec<u8>> {
    let task = Task::Page(page.checked_sub(1).ok_or_else(no_such_part)?);
    Ok(parsed(core, task, file).await?.body)
}

/// The name and the bytes of a mail's attachment. They count from 1.
pub async fn attachment(core: &Core, file: Download, number: u32) -> Result<(String, Download)> {
    let task = Task::Attachment(number.checked_sub(1).ok_or_else(no_such_part)?);
    let Output { head, body } = parsed(core, task, file).await?;
    Ok((head.name, Download::of(body.into())))
}

/// A JPEG. `version` is such as `BinaryMaster_1`.
pub async fn thumbnail(caller: &Caller, unit: &str, version: &str) -> Result<Vec<u8>> {
    let unit = caller.read().unit(unit).await?;
    let groups = caller.read().groups(unit.group.as_slice()).await?;
    let object = groups.iter().flat_map(|group| &group.objects).find(|it| it.version() == version);
    let id = object.ok_or_else(no_such_part)?.id;
    let extract = extracts::load(&caller.core, caller.tenant(), &[id]).await?.pop().flatten();
    let thumbnail = extract.and_then(|extract| extract.thumbnail).ok_or_else(no_such_part)?;
    Ok(STANDARD.decode(thumbnail).map_err(broken)?)
}
