//! YAML as a tree of texts, within limits on its size, its depth and what its aliases come to.
//!
//! No scalar is given a type here, so `010` stays as it is written and is later read as ten.

use std::collections::HashMap;
use std::rc::Rc;

use saphyr_parser::{Event, Parser, ScalarStyle};

use crate::organ::files::error::Cause;
use crate::organ::files::limits::{NESTING, YAML_BYTES, YAML_NODES};
use crate::organ::files::text;

/// An alias shares what it stands for.
#[derive(Clone)]
pub(super) enum YamlNode {
    Null,
    Text(Rc<str>),
    List(Rc<[YamlNode]>),
    /// Keys and values in turn.
    Map(Rc<[YamlNode]>),
}

/// A node with its aliases written out.
#[derive(Clone, Copy)]
struct Extent {
    nodes: usize,
    depth: usize,
}

/// A list or a map whose end has not come.
struct OpenNode {
    anchor: usize,
    children: Vec<YamlNode>,
    /// The nodes before it, and the depth of its deepest child.
    start: Extent,
}

impl YamlNode {
    /// The first document.
    pub(super) fn parse(yaml: &str) -> Result<Self, Cause> {
        YAML_BYTES.check(yaml.len())?;
        let damaged = |cause: &dyn std::fmt::Display| {
            Cause::unusable(format!("its YAML is damaged: {cause}"))
        };
        let (mut open, mut nodes) = (Vec::<OpenNode>::new(), 0);
        let mut anchors = HashMap::<usize, (Self, Extent)>::new();
        for event in Parser::new_from_str(yaml) {
            let (node, extent, anchor) = match event.map_err(|it| damaged(&it))?.0 {
                Event::MappingStart(anchor, _) | Event::SequenceStart(anchor, _) => {
                    open.push(OpenNode {
                        anchor,
                        children: Vec::new(),
                        start: Extent { nodes, depth: 0 },
                    });
                    nodes += 1;
                    NESTING.check(open.len())?;
                    continue;
                }
                end @ (Event::MappingEnd | Event::SequenceEnd) => {
                    let Some(OpenNode { anchor, children, start }) = open.pop() else { break };
                    let kind = if end == Event::MappingEnd { Self::Map } else { Self::List };
                    let extent = Extent { nodes: nodes - start.nodes, depth: start.depth + 1 };
                    (kind(children.into()), extent, anchor)
                }
                Event::Scalar(value, style, anchor, _) => {
                    nodes += 1;
                    let is_null =
                        style == ScalarStyle::Plain && ["", "~", "null"].contains(&&*value);
                    let node =
                        if is_null { Self::Null } else { Self::Text(text::excerpt(&value).into()) };
                    (node, Extent { nodes: 1, depth: 0 }, anchor)
                }
                Event::Alias(anchor) => {
                    let found = anchors.get(&anchor).cloned();
                    let (node, extent) = found.ok_or_else(|| damaged(&"an alias holds itself"))?;
                    nodes += extent.nodes;
                    (node, extent, 0)
                }
                _ => continue,
            };
            YAML_NODES.check(nodes)?;
            NESTING.check(open.len() + extent.depth)?;
            if anchor != 0 {
                anchors.insert(anchor, (node.clone(), extent));
            }
            let Some(parent) = open.last_mut() else { return Ok(node) };
            parent.children.push(node);
            parent.start.depth = parent.start.depth.max(extent.depth);
        }
        Ok(Self::Null)
    }

    /// Those of a map, without the ones whose value is null.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, &Self)> {
        self.pairs().filter(|(_, value)| !matches!(value, Self::Null))
    }

    /// With those.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (&str, &Self)> {
        let children = if let Self::Map(children) = self { &children[..] } else { &[] };
        children.as_chunks().0.iter().map(|[key, value]| (key.text().unwrap_or_default(), value))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Self> {
        self.entries().find(|&(each, _)| each == key).map(|(_, value)| value)
    }

    pub(super) fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub(super) fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub(super) fn flag(&self, key: &str) -> Option<bool> {
        let word = self.get(key)?.text()?.to_ascii_lowercase();
        Some(["true", "yes", "y", "on"].contains(&word.as_str()))
    }

    pub(super) fn is_map(&self) -> bool {
        matches!(self, Self::Map(_))
    }
}
