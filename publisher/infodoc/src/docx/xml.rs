//! Looks into Word's XML by local names, which Transitional and Strict files share.

pub use roxmltree::Node;

/// What the reader asks of an element.
pub trait Element<'a>: Copy {
    fn name(self) -> &'a str;

    fn elements(self) -> impl Iterator<Item = Self>;

    /// The attribute of this local name, in whichever namespace.
    fn get(self, name: &str) -> Option<&'a str>;

    /// The first element of this name at any depth.
    fn within(self, name: &str) -> Option<Self>;

    fn named(self, name: &str) -> impl Iterator<Item = Self> {
        self.elements().filter(move |child| child.name() == name)
    }

    fn child(self, name: &str) -> Option<Self> {
        self.named(name).next()
    }

    /// The `val` of a child.
    fn value(self, child: &str) -> Option<&'a str> {
        self.child(child)?.get("val")
    }

    fn number(self, child: &str) -> Option<i32> {
        self.value(child)?.parse().ok()
    }

    /// A child that switches something on, unless its value says otherwise.
    fn flag(self, child: &str) -> Option<bool> {
        Some(!matches!(self.child(child)?.get("val"), Some("0" | "false" | "off" | "none")))
    }

    fn is_on(self, child: &str) -> bool {
        self.flag(child) == Some(true)
    }
}

impl<'a> Element<'a> for Node<'a, 'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn elements(self) -> impl Iterator<Item = Self> {
        self.children().filter(Node::is_element)
    }

    fn get(self, name: &str) -> Option<&'a str> {
        self.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
    }

    fn within(self, name: &str) -> Option<Self> {
        self.descendants().find(|node| node.name() == name)
    }
}

/// The children of this name, also those that content controls and tracked changes are wrapped around.
pub fn unwrapped<'a>(parent: Node<'a, 'a>, name: &str) -> Vec<Node<'a, 'a>> {
    let found = parent.elements().flat_map(|child| match child.name() {
        own if own == name => vec![child],
        "sdt" | "sdtContent" | "customXml" | "ins" | "moveTo" => unwrapped(child, name),
        _ => Vec::new(),
    });
    found.collect()
}

/// The characters of all the runs in an element.
pub fn text_in(node: Node) -> String {
    node.descendants().filter(|node| node.tag_name().name() == "t").filter_map(|node| node.text()).collect()
}
