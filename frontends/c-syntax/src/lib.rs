//! A tolerant C lexer, preprocessor and parser that needs no build.
