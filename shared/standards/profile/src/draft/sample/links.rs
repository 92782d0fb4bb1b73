//! Keeps the ids of a sample, so that each group has a unit and each reference a target.

#[derive(Default)]
pub(super) struct Links {
    /// Each group, or object outside a group, with whether it is such an object.
    holders: Vec<(String, bool)>,
    /// How many of them a unit refers to.
    pub(super) cited: usize,
    /// What the current unit refers to.
    own: Option<String>,
    /// The objects of the current group, and of the one before, which an object may join.
    masters: usize,
    masters_before: usize,
    unit: String,
    /// The last unit that has a description.
    pub(super) described: Option<String>,
}

impl Links {
    pub(super) fn count(&self) -> usize {
        self.holders.len()
    }

    /// The first holder that no unit refers to, or else the last.
    pub(super) fn next(&self) -> Option<&(String, bool)> {
        let own = self.holders.iter().find(|(id, _)| Some(id) == self.own.as_ref());
        own.or(self.holders.get(self.cited)).or(self.holders.last())
    }

    pub(super) fn last_group(&self) -> Option<String> {
        self.holders.iter().rfind(|(_, is_object)| !is_object).map(|(id, _)| id.clone())
    }

    pub(super) fn version(&self, usage: &str) -> String {
        format!("{usage}_{}", self.masters + 1)
    }

    pub(super) fn note(&mut self, path: &[String], value: &str) {
        let names: Vec<&str> = path.iter().map(String::as_str).collect();
        match names[..] {
            [.., "DataObjectGroup", "@id"] => self.hold(value, false),
            [.., "DataObjectPackage", "BinaryDataObject" | "PhysicalDataObject", "@id"] => {
                self.hold(value, true)
            }
            [.., "DataObjectPackage", _, "DataObjectGroupId"] => {
                self.holders.pop();
                self.hold(value, false);
            }
            [.., "DataObjectPackage", _, "DataObjectGroupReferenceId"] => {
                self.holders.pop();
                self.masters = self.masters_before;
            }
            [.., "DataObjectVersion"] => self.masters += 1,
            [.., "ArchiveUnit", "@id"] => (self.unit, self.own) = (value.into(), None),
            [.., "ArchiveUnit", "Content", _] => self.described = Some(self.unit.clone()),
            [.., "ArchiveUnit", "DataObjectReference", name] if !name.starts_with('@') => {
                let is_next = self.holders.get(self.cited).is_some_and(|(id, _)| id == value);
                self.cited += usize::from(is_next);
                self.own = Some(value.into());
            }
            _ => {}
        }
    }

    fn hold(&mut self, id: &str, is_object: bool) {
        self.holders.push((id.into(), is_object));
        self.masters_before = std::mem::take(&mut self.masters);
    }
}
