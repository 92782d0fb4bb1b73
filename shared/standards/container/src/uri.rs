//! From a manifest's `Uri` to the file that it means.

use chartrier_finding::Finding;

use crate::{Package, code_page, messages, name};

/// Why a `Uri` gives no file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UriFault {
    /// It is not a path inside the package.
    Invalid(Finding),
    /// The package has no such file.
    Missing(Finding),
    /// It can be read as the name of two files.
    Ambiguous(Finding),
}

impl From<UriFault> for Finding {
    fn from(fault: UriFault) -> Self {
        let (UriFault::Invalid(finding)
        | UriFault::Missing(finding)
        | UriFault::Ambiguous(finding)) = fault;
        finding
    }
}

impl Package {
    /// The position in [`content`](Self::content) of the file that a `Uri` names.
    pub fn resolve(&self, uri: &str) -> Result<usize, UriFault> {
        let uri = uri.trim();
        let literal = name::normalise_file(uri.to_owned(), self.strict)
            .ok()
            .filter(|_| !uri.contains("://"))
            .ok_or_else(|| UriFault::Invalid(messages::uri_invalid(uri)))?;
        let mut readings = vec![literal];
        readings.extend(uri.contains('%').then(|| percent_decoded(uri)).flatten());
        if let Some(position) = self.only_match(uri, &readings)? {
            return Ok(position);
        }
        // Form encoders write a space as `+`, and a name that is not UTF-8 had to be guessed.
        readings.extend(percent_decoded(&uri.replace('+', " ")));
        let misread: Vec<_> =
            readings.iter().flat_map(|name| code_page::misreadings(name)).collect();
        readings.extend(misread);
        self.only_match(uri, &readings)?
            .ok_or_else(|| UriFault::Missing(messages::uri_missing(uri)))
    }

    fn only_match(&self, uri: &str, readings: &[String]) -> Result<Option<usize>, UriFault> {
        let mut found = readings.iter().filter_map(|name| self.position_in_any_spelling(name));
        let Some(first) = found.next() else { return Ok(None) };
        match found.find(|&other| other != first) {
            None => Ok(Some(first)),
            Some(second) => {
                let [first, second] = [first, second].map(|at| &self.content()[at].name);
                Err(UriFault::Ambiguous(messages::uri_ambiguous(uri, first, second)))
            }
        }
    }

    fn position_in_any_spelling(&self, name: &str) -> Option<usize> {
        self.position(name).or_else(|| {
            let (folder, rest) = name.split_once('/')?;
            let spellings = self.folders.iter().filter(|known| known.eq_ignore_ascii_case(folder));
            spellings.filter_map(|known| self.position(&format!("{known}/{rest}"))).next()
        })
    }
}

/// The name that `uri` encodes, in UTF-8 or else Latin-1. A `%` without two digits stays.
fn percent_decoded(uri: &str) -> Option<String> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    let (mut bytes, mut rest) = (Vec::with_capacity(uri.len()), uri.as_bytes());
    while let [byte, after @ ..] = rest {
        rest = after;
        if let (b'%', [high, low, after @ ..]) = (byte, after)
            && let (Some(high), Some(low)) = (digit(*high), digit(*low))
        {
            bytes.push(high << 4 | low);
            rest = after;
        } else {
            bytes.push(*byte);
        }
    }
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().map(|&byte| char::from(byte)).collect());
    name::normalise_file(text, false).ok()
}
