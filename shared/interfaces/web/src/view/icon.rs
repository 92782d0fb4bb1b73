//! Line drawings on a grid of 20. The text beside one says the same, so readers skip them.

use maud::{Markup, Render, html};

#[derive(Clone, Copy)]
pub(crate) enum Icon {
    Bin,
    Book,
    Check,
    Clock,
    Cross,
    Download,
    File,
    Folder,
    Home,
    Hourglass,
    Leave,
    Left,
    List,
    Lock,
    Pencil,
    Person,
    Plus,
    Right,
    Search,
    Shield,
    Tree,
    Upload,
    Warning,
}

impl Render for Icon {
    fn render(&self) -> Markup {
        let (name, strokes) = match self {
            Self::Bin => ("bin", "M4 6h12M8 6V3h4v3M5 6l1 11h8l1-11"),
            Self::Book => ("book", "M4 15.5V4a1 1 0 0 1 1-1h11v11H5.5a1.5 1.5 0 0 0 0 3H16M8 7h5"),
            Self::Check => ("check", "M4 10.5l4 4 8-9"),
            Self::Clock => ("clock", "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14M10 6v4l3 2"),
            Self::Cross => ("cross", "M5 5l10 10M15 5L5 15"),
            Self::Download => ("download", "M10 3v10M6 9l4 4 4-4M4 17h12"),
            Self::File => ("file", "M5 3h6l4 4v10H5zM11 3v4h4"),
            Self::Folder => ("folder", "M3 5h5l2 2h7v9H3z"),
            Self::Home => ("home", "M3 8l7-5 7 5zM5 11v3M10 11v3M15 11v3M3 17h14"),
            Self::Hourglass => ("hourglass", "M5 3h10M5 17h10M6 3c0 7 8 7 8 14M14 3c0 7-8 7-8 14"),
            Self::Leave => ("leave", "M9 4H4v12h5M8 10h9M14 7l3 3-3 3"),
            Self::Left => ("left", "M12 5l-5 5 5 5"),
            Self::List => ("list", "M3 5h1M7 5h10M3 10h1M7 10h10M3 15h1M7 15h10"),
            Self::Lock => ("lock", "M5 9h10v8H5zM7 9V6a3 3 0 0 1 6 0v3"),
            Self::Pencil => ("pencil", "M4 16l1-4 8-8 3 3-8 8zM11 6l3 3"),
            Self::Person => ("person", "M10 3a3 3 0 1 0 0 6 3 3 0 0 0 0-6M4 17c0-7 12-7 12 0"),
            Self::Plus => ("plus", "M10 4v12M4 10h12"),
            Self::Right => ("right", "M8 5l5 5-5 5"),
            Self::Search => ("search", "M9 3a6 6 0 1 0 0 12A6 6 0 0 0 9 3M14 14l3 3"),
            Self::Shield => ("shield", "M10 2l6 3v5c0 4-3 6-6 8-3-2-6-4-6-8V5zM7 10l2 2 4-4"),
            Self::Tree => ("tree", "M3 3h8v3H3zM6 6v10h4M6 10h4M12 10h5M12 16h5"),
            Self::Upload => ("upload", "M10 12V3M6 7l4-4 4 4M3 12v5h14v-5"),
            Self::Warning => ("warning", "M10 3l8 14H2zM10 8v4M10 14v1"),
        };
        html! {
            svg class={ "icon icon-" (name) } viewBox="0 0 20 20" aria-hidden="true" { path d=(strokes) {} }
        }
    }
}
