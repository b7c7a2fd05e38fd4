//! Draws a tree, one node a line.

use crate::diagnostic::printable;

/// Deeper levels are numbered and not indented further, so that the text stays linear in the tree's size.
const DEEPEST_DRAWN: usize = 40;

/// A node to draw.
pub struct Outline {
    label: String,
    children: Vec<Outline>,
}

impl Outline {
    pub fn new(label: impl AsRef<str>, children: impl IntoIterator<Item = Outline>) -> Outline {
        Outline { label: printable(label.as_ref()), children: children.into_iter().collect() }
    }

    pub fn leaf(label: impl AsRef<str>) -> Outline {
        Outline::new(label, [])
    }

    /// Draws a root and its children, which are made and dropped one at a time.
    pub fn draw(root: &str, children: impl Iterator<Item = Outline>) -> String {
        let mut text = format!("{root}\n");
        draw_all(children, &mut String::new(), 1, &mut text);
        text
    }
}

fn draw_all(nodes: impl Iterator<Item = Outline>, margin: &mut String, depth: usize, text: &mut String) {
    let mut nodes = nodes.peekable();
    while let Some(node) = nodes.next() {
        let (branch, below) = if nodes.peek().is_some() { ("├─ ", "│  ") } else { ("└─ ", "   ") };
        let width = margin.len();
        text.push_str(margin);
        if depth <= DEEPEST_DRAWN {
            text.push_str(branch);
            margin.push_str(below);
        } else {
            text.push_str(&format!("[{depth}] "));
        }
        text.push_str(&node.label);
        text.push('\n');
        draw_all(node.children.into_iter(), margin, depth + 1, text);
        margin.truncate(width);
    }
}
