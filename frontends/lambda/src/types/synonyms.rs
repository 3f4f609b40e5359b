//! Named types. Each stays a constructor of its own, and unfolds only where the file that defines it
//! needs it to.

use smol_str::{SmolStr, format_smolstr};

use super::{FUNCTION, TUPLE, Type, Types};

/// Separates a name from the number of its file, so that two files may use one name.
const FILE_MARK: char = '#';

/// The name that a constructor is written with.
pub(super) fn written_name(constructor: &str) -> &str {
    constructor.split(FILE_MARK).next().unwrap_or(constructor)
}

impl Types {
    /// The constructor of a named type. `meaning` is the scheme of a function from its parameters
    /// to what it stands for; with none, the type is abstract.
    pub fn synonym(&mut self, name: &str, file: usize, meaning: Option<Type>) -> SmolStr {
        let constructor = format_smolstr!("{name}{FILE_MARK}{file}");
        self.synonyms.extend(meaning.map(|it| (constructor.clone(), (file, it))));
        constructor
    }

    /// If a type unfolds here: its arguments, the parameters that they must fit, and its meaning.
    pub(super) fn unfold(&mut self, ty: &Type) -> Option<[Type; 3]> {
        let Type::Applied(name, arguments) = ty else { return None };
        let (_, scheme) = self.synonyms.get(name).filter(|it| it.0 == self.file)?.clone();
        // This is part of the current walk, and earns it no more steps.
        let last_step = self.last_step;
        let instance = self.instantiate(&scheme);
        self.last_step = last_step;
        let parts = self.arguments(&instance, FUNCTION)?;
        Some([Type::applied(TUPLE, arguments.clone()), parts[0].clone(), parts[1].clone()])
    }
}
