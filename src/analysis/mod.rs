//! What a problem's structure guarantees, before it is solved.
