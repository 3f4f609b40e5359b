//! Local variables. One that states no unit gets a new unknown at each assignment.

use rustc_hash::FxHashSet;
use unitlint_c_syntax::Span;
use unitlint_facts::{AtomId, BranchId, Id, Reason, Role, Site, SiteKind};

use super::places::Target;
use super::value::Value;
use super::{Lowerer, site};
use crate::evidence::Claim;
use crate::ir::Identifier;
use crate::reasons;
use crate::symbols::Symbol;
use crate::syntax::located;
use crate::types::Type;

pub(super) type VariableId = usize;
type VersionId = usize;

pub(super) struct Variable<'a> {
    pub span: Span,
    pub held: Type<'a>,
    pub storage: Storage<'a>,
    pub is_array: bool,
    /// Its elements and components that were used, each a variable of its own.
    pub parts: Vec<(Id, VariableId)>,
    /// The vector that it is a component of.
    pub vector: Option<VariableId>,
    /// Its first unit is still to be listed for `infer`.
    pub is_unlisted: bool,
    /// It was assigned a quantity, and not read since.
    pub is_unread: bool,
    pub expected: Option<Expected>,
    /// Its present value has been held against what is expected of it.
    pub is_weighed: bool,
    /// Some value of it has been.
    pub was_weighed: bool,
}

/// What is guessed of each value that a variable takes.
#[derive(Clone)]
pub(super) enum Expected {
    /// By a weak hint, or else by the words of its name.
    Named(Option<Box<Claim>>, Identifier),
    /// By the hint that this atom has. The variable is rescaled in place, so that is only a guess
    /// about its first value.
    Hint(AtomId),
}

#[derive(Clone)]
pub(super) enum Storage<'a> {
    /// Carries no unit.
    Untracked,
    /// Keeps one unit for life.
    Fixed(AtomId),
    Versioned(VersionId),
    Constant(Box<Value<'a>>),
    Callable(Symbol),
    /// A reference to some other place.
    Alias(Box<Target<'a>>),
}

/// One value that a variable takes.
enum Version {
    /// Nothing yet.
    Blank,
    /// Each read may take it for another unit.
    Literal,
    /// Of unknown unit; it gets its atom when it is first read.
    Unread,
    Atom(AtomId),
    /// One of several, by the branch taken. They are equated only if the result is read,
    /// because a temporary may well end two branches in different units.
    Merge(Vec<(VersionId, BranchId)>),
}

struct Loop {
    /// Versions below this were made before the loop.
    first_version: VersionId,
    /// The reads of those versions, which on later turns see the loop's own assignments.
    reads: Vec<(VariableId, VersionId, AtomId)>,
}

/// The variables that one arm of a conditional changed.
pub(super) struct Changes(Vec<(VariableId, VersionId)>);

#[derive(Default)]
pub(super) struct Variables<'a> {
    pub all: Vec<Variable<'a>>,
    /// By the index of a local.
    locals: Vec<Option<VariableId>>,
    versions: Vec<Version>,
    /// Each assignment with the version that it replaced, so that a branch can be undone.
    trail: Vec<(VariableId, VersionId)>,
    loops: Vec<Loop>,
    /// The counters of the `for` loops that are open: each one's unit as a multiplier, and
    /// whether it has been an index.
    pub counters: Vec<(VariableId, Option<AtomId>, bool)>,
    /// The atoms that were multiplied by another quantity.
    pub multiplied: FxHashSet<AtomId>,
    /// Where the value of each assigned atom is written, in the order of the atoms.
    pub written: Vec<(AtomId, unitlint_facts::Span)>,
    /// The variables that hold an error code in the statement at hand.
    pub errors: Vec<VariableId>,
    /// Some name in this function states a unit.
    pub among_units: bool,
}

impl<'a> Variables<'a> {
    /// Makes room for a function of ordinary size, which saves growing each table several times.
    pub fn reserve(&mut self) {
        const USUAL: usize = 28;
        self.all.reserve(USUAL);
        self.locals.reserve(USUAL);
        self.written.reserve(USUAL);
        self.versions.reserve(2 * USUAL);
        self.trail.reserve(USUAL);
    }

    pub fn find(&self, local: usize) -> Option<VariableId> {
        *self.locals.get(local)?
    }

    pub fn add(
        &mut self,
        local: Option<usize>,
        span: Span,
        held: Type<'a>,
        storage: Storage<'a>,
    ) -> VariableId {
        self.all.push(Variable {
            span,
            held,
            storage,
            is_array: false,
            parts: Vec::new(),
            vector: None,
            is_unlisted: false,
            is_unread: false,
            expected: None,
            is_weighed: false,
            was_weighed: false,
        });
        if let Some(local) = local {
            self.locals.resize(self.locals.len().max(local + 1), None);
            self.locals[local] = Some(self.all.len() - 1);
        }
        self.all.len() - 1
    }

    /// The unit that a vector was last given as a whole.
    pub fn unit_of_vector(&self, variable: VariableId) -> Option<AtomId> {
        match self.versions[self.version_of(variable)?] {
            Version::Atom(atom) if self.all[variable].held.is_vector() => Some(atom),
            _ => None,
        }
    }

    pub fn unset(&mut self) -> Storage<'a> {
        Storage::Versioned(self.version(Version::Blank))
    }

    pub fn is_blank(&self, variable: VariableId) -> bool {
        self.version_of(variable).is_some_and(|it| matches!(self.versions[it], Version::Blank))
    }

    /// Storage that starts with `atom`, or with an unknown unit.
    pub fn starting_with(&mut self, atom: Option<AtomId>) -> Storage<'a> {
        Storage::Versioned(self.version(atom.map_or(Version::Unread, Version::Atom)))
    }

    /// The variable for an element or component of another.
    pub fn part(&mut self, whole: VariableId, key: Id, held: Type<'a>) -> VariableId {
        if let Some(&(_, part)) = self.all[whole].parts.iter().find(|part| part.0 == key) {
            return part;
        }
        let storage = self.starting_with(self.unit_of_vector(whole));
        let part = self.add(None, self.all[whole].span, held, storage);
        self.all[part].vector = self.all[whole].held.is_vector().then_some(whole);
        self.all[whole].parts.push((key, part));
        part
    }

    /// Gives a variable a new value: `atom`, or an unknown one.
    pub fn assign(&mut self, variable: VariableId, atom: Option<AtomId>) {
        self.replace(variable, atom.map_or(Version::Unread, Version::Atom));
    }

    pub fn assign_literal(&mut self, variable: VariableId) {
        self.replace(variable, Version::Literal);
    }

    /// Tells one value of a variable from its others.
    pub fn version_of(&self, variable: VariableId) -> Option<VersionId> {
        match self.all[variable].storage {
            Storage::Versioned(version) => Some(version),
            _ => None,
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the assignments since `mark`, and returns what they had set.
    pub fn undo(&mut self, mark: usize) -> Changes {
        let mut changes = Vec::new();
        for (variable, before) in self.trail.drain(mark..).rev() {
            if let Storage::Versioned(version) = &mut self.all[variable].storage {
                changes.push((variable, std::mem::replace(version, before)));
                self.all[variable].is_unread = false;
            }
        }
        changes.sort_by_key(|change| change.0);
        changes.dedup_by_key(|change| change.0);
        Changes(changes)
    }

    /// Joins the arms of a conditional that reach its end.
    pub fn join(&mut self, arms: &[(Changes, BranchId)]) {
        let changes = arms
            .iter()
            .enumerate()
            .flat_map(|(arm, (changes, _))| changes.0.iter().map(move |it| (it.0, arm, it.1)));
        let mut changes: Vec<(VariableId, usize, VersionId)> = changes.collect();
        changes.sort_unstable();
        for changes in changes.chunk_by(|a, b| a.0 == b.0) {
            let variable = changes[0].0;
            let mut versions: Vec<_> =
                changes.iter().map(|&(_, arm, version)| (version, arms[arm].1)).collect();
            let unchanged =
                (0..arms.len()).find(|&arm| changes.get(arm).is_none_or(|change| change.1 != arm));
            versions.extend(self.version_of(variable).zip(unchanged.map(|arm| arms[arm].1)));
            if versions
                .iter()
                .any(|it| !matches!(self.versions[it.0], Version::Blank | Version::Literal))
            {
                versions
                    .retain(|it| !matches!(self.versions[it.0], Version::Blank | Version::Literal));
            } else {
                versions.truncate(1);
            }
            let joined = if let [(only, _)] = versions[..] {
                only
            } else {
                self.version(Version::Merge(versions))
            };
            self.set(variable, joined);
        }
    }

    pub fn is_in_loop(&self) -> bool {
        !self.loops.is_empty()
    }

    pub fn enter_loop(&mut self) {
        self.loops.push(Loop { first_version: self.versions.len(), reads: Vec::new() });
    }

    fn written_at(&self, atom: AtomId) -> Option<unitlint_facts::Span> {
        Some(self.written[self.written.binary_search_by_key(&atom, |it| it.0).ok()?].1)
    }

    fn version(&mut self, version: Version) -> VersionId {
        self.versions.push(version);
        self.versions.len() - 1
    }

    fn replace(&mut self, variable: VariableId, version: Version) {
        self.all[variable].is_unread = matches!(version, Version::Atom(_));
        let version = self.version(version);
        self.set(variable, version);
    }

    fn set(&mut self, variable: VariableId, version: VersionId) {
        if let Storage::Versioned(current) = &mut self.all[variable].storage {
            self.trail.push((variable, std::mem::replace(current, version)));
        }
    }

    fn note_read(&mut self, read: (VariableId, VersionId, AtomId)) {
        if let Some(innermost) = self.loops.last_mut().filter(|it| read.1 < it.first_version) {
            innermost.reads.push(read);
        }
    }
}

impl<'u: 'a, 'a> Lowerer<'_, 'u, 'a> {
    pub(super) fn read_variable(&mut self, variable: VariableId) -> Option<AtomId> {
        let version = match self.variables.all[variable].storage {
            _ if self.variables.errors.contains(&variable) => return None,
            Storage::Fixed(atom) => return Some(atom),
            Storage::Versioned(version) => version,
            _ => return None,
        };
        let is_carried = self.variables.loops.last().is_some_and(|it| version < it.first_version);
        let atom = self.atom_of(version, self.variables.all[variable].span);
        let atom = atom.or_else(|| is_carried.then(|| self.builder.local()))?;
        self.variables.all[variable].is_unread = false;
        self.variables.note_read((variable, version, atom));
        self.list_variable(variable, atom);
        if !self.variables.all[variable].is_weighed {
            self.weigh(variable, atom);
        }
        self.note_use(atom);
        Some(atom)
    }

    /// Holds what is expected of a variable against one of its values.
    pub(super) fn weigh(&mut self, variable: VariableId, value: AtomId) {
        let variable = &mut self.variables.all[variable];
        let (expected, span, held) = (variable.expected.clone(), variable.span, variable.held);
        let why =
            std::mem::replace(&mut variable.was_weighed, true).then_some(reasons::LATER_VALUE);
        variable.is_weighed = true;
        self.because(why, |it| match expected {
            Some(Expected::Named(guess, name)) => {
                it.expect(
                    value,
                    guess.as_deref(),
                    it.id.child(name.name.as_str()),
                    Some((name, held)),
                );
            }
            Some(Expected::Hint(hint)) if why.is_none() && hint != value => {
                it.builder.tag(hint, Reason::new(reasons::RESCALED_HERE));
                it.state(&hint.into(), value, span);
            }
            _ => {}
        });
    }

    pub(super) fn list_variable(&mut self, variable: VariableId, atom: AtomId) {
        let variable = &mut self.variables.all[variable];
        if std::mem::take(&mut variable.is_unlisted) {
            self.builder.variable(located(variable.span), atom);
        }
    }

    /// What a turn of the loop leaves in a variable is what the next turn reads.
    pub(super) fn leave_loop(&mut self) {
        let Some(Loop { reads, .. }) = self.variables.loops.pop() else { return };
        for (variable, version, read) in reads {
            let span = self.variables.all[variable].span;
            match self.variables.version_of(variable).filter(|&last| last != version) {
                None => self.variables.note_read((variable, version, read)),
                // `p *= x` in a loop has another unit on each turn.
                Some(_) if self.variables.multiplied.contains(&read) => {}
                Some(last) => {
                    if let Some(last) = self.atom_of(last, span) {
                        self.builder.equate(
                            &last.into(),
                            &read.into(),
                            Role::Assume,
                            site(SiteKind::Merge, span, span),
                        );
                    }
                }
            }
        }
    }

    /// Merges can nest as deep as a function is long, so this keeps its own stack.
    fn atom_of(&mut self, version: VersionId, name: Span) -> Option<AtomId> {
        let mut merges = Vec::new();
        let atom = self.open_version(version, &mut merges)?;
        let outer = self.builder.branch;
        while let Some((merged, arms)) = merges.pop() {
            for (arm, branch) in arms {
                if let Some(value) = self.open_version(arm, &mut merges) {
                    self.builder.branch = branch;
                    let found = self.variables.written_at(value).unwrap_or(located(name));
                    let site = Site { kind: SiteKind::Merge, found, expected: located(name) };
                    self.builder.equate(&value.into(), &merged.into(), Role::Define, site);
                }
            }
        }
        self.builder.branch = outer;
        Some(atom)
    }

    fn open_version(
        &mut self,
        version: VersionId,
        merges: &mut Vec<(AtomId, Vec<(VersionId, BranchId)>)>,
    ) -> Option<AtomId> {
        let atom = match self.variables.versions[version] {
            Version::Blank | Version::Literal => return None,
            Version::Atom(atom) => return Some(atom),
            Version::Unread | Version::Merge(_) => self.builder.local(),
        };
        if let Version::Merge(arms) =
            std::mem::replace(&mut self.variables.versions[version], Version::Atom(atom))
        {
            merges.push((atom, arms));
        }
        Some(atom)
    }
}
