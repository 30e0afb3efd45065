//! What the engine shows the editor.
