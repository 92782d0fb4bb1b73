//! Numbers and sizes as people write them.

use crate::visit::{Visit, Words};

impl Visit {
    pub(crate) fn number(&self, number: u64) -> String {
        match number {
            0..1000 => number.to_string(),
            _ => {
                let separator = self.say(',', '\u{202f}');
                format!("{}{separator}{:03}", self.number(number / 1000), number % 1000)
            }
        }
    }

    /// A number with its noun, such as "1 unit" or "3 units".
    pub(crate) fn count(&self, number: u64, one: Words, several: Words) -> String {
        let is_singular = self.say(number == 1, number <= 1);
        format!("{} {}", self.number(number), self.words(if is_singular { one } else { several }))
    }

    pub(crate) fn units(&self, number: u64) -> String {
        self.count(number, ["unit", "unité"], ["units", "unités"])
    }

    /// `unit` is the initial of year, month or day.
    pub(crate) fn duration(&self, count: u64, unit: char) -> String {
        match unit {
            'Y' => self.count(count, ["year", "an"], ["years", "ans"]),
            'M' => self.count(count, ["month", "mois"], ["months", "mois"]),
            'D' => self.count(count, ["day", "jour"], ["days", "jours"]),
            _ => String::new(),
        }
    }

    pub(crate) fn size(&self, bytes: u64) -> String {
        let byte = self.say('B', 'o');
        let power = (bytes.max(1).ilog10() / 3).min(5);
        let Some(prefix) = power.checked_sub(1).map(|i| ['k', 'M', 'G', 'T', 'P'][i as usize])
        else {
            return format!("{bytes}\u{a0}{byte}");
        };
        let scaled = format!("{:.1}", bytes as f64 / 1000f64.powi(power as i32));
        format!("{}\u{a0}{prefix}{byte}", scaled.replace('.', self.say(".", ",")))
    }
}
