//! DMRX, the XML form of DMRS. One item is one `<dmrs>` element.

use std::str::FromStr;

use quick_xml::escape::{escape, unescape};
use quick_xml::events::{BytesStart, Event};
use semtrans_graph::Label;
use semtrans_text::SyntaxError;

use super::scanner::{normal_predicate, upper};
use super::{Anchor, Dmrs, Link, Node, Post, Unwritable};

/// What a file has before its items, to be one XML document.
pub(crate) const HEADER: &str = "<dmrs-list>";
/// What a file has after its items.
pub(crate) const FOOTER: &str = "</dmrs-list>";

type Reader<'t> = quick_xml::Reader<&'t [u8]>;
type Read<T> = Result<T, Box<dyn std::error::Error>>;

pub fn parse(text: &str) -> Result<Dmrs, SyntaxError> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    document(&mut reader).map_err(|cause| {
        SyntaxError::at(text, reader.buffer_position() as usize, cause.to_string())
    })
}

fn document(reader: &mut Reader) -> Read<Dmrs> {
    let root = child(reader)?.filter(|root| root.name().as_ref() == b"dmrs");
    let root = Attributes::of(&root.ok_or("expected `<dmrs>`")?)?;
    let mut dmrs = Dmrs {
        top: root.number("top")?,
        index: root.number("index")?,
        anchor: root.anchor()?,
        surface: root.get("surface"),
        identifier: root.get("ident"),
        ..Dmrs::default()
    };
    while let Some(element) = child(reader)? {
        match element.name().as_ref() {
            b"node" => dmrs.nodes.push(node(reader, &Attributes::of(&element)?)?),
            b"link" => dmrs.links.push(link(reader, &Attributes::of(&element)?)?),
            _ => return Err(misplaced(&element)),
        }
    }
    if !reader.get_ref().trim_ascii().is_empty() {
        return Err("expected the end of the item".into());
    }
    Ok(dmrs.resolve_ids()?)
}

/// The next element inside the open one, or `None` at its end.
fn child<'t>(reader: &mut Reader<'t>) -> Read<Option<BytesStart<'t>>> {
    loop {
        match reader.read_event()? {
            Event::Start(element) => return Ok(Some(element)),
            Event::End(_) => return Ok(None),
            Event::Eof => return Err("the item ends before `</dmrs>`".into()),
            Event::Text(text) if text.decode()?.trim().is_empty() => {}
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) => {
                return Err("expected an element, found text".into());
            }
            _ => {}
        }
    }
}

fn content(reader: &mut Reader, element: &BytesStart) -> Read<String> {
    Ok(unescape(reader.read_text(element.name())?.trim())?.into_owned())
}

fn misplaced(element: &BytesStart) -> Box<dyn std::error::Error> {
    format!("`<{}>` does not belong here", String::from_utf8_lossy(element.name().as_ref())).into()
}

fn node(reader: &mut Reader, attributes: &Attributes) -> Read<Node> {
    let mut node = Node {
        id: attributes.number("nodeid")?.ok_or("the node has no `nodeid`")?,
        carg: attributes.get("carg"),
        anchor: attributes.anchor()?,
        surface: attributes.get("surface"),
        base: attributes.get("base"),
        ..Node::default()
    };
    let mut predicate = String::new();
    while let Some(element) = child(reader)? {
        let (attributes, content) = (Attributes::of(&element)?, content(reader, &element)?);
        match element.name().as_ref() {
            b"gpred" => predicate = content,
            b"realpred" => {
                let parts = ["lemma", "pos", "sense"].into_iter().filter_map(|p| attributes.get(p));
                predicate = parts.map(|part| format!("_{part}")).collect();
            }
            b"sortinfo" => {
                attributes.0.iter().try_for_each(|(name, value)| node.set(name, value))?
            }
            _ => return Err(misplaced(&element)),
        }
    }
    node.predicate = normal_predicate(&predicate).ok_or("the node has no predicate")?;
    Ok(node)
}

fn link(reader: &mut Reader, attributes: &Attributes) -> Read<Link> {
    let from = attributes.number("from")?.ok_or("the link has no `from`")?;
    let to = attributes.number("to")?.ok_or("the link has no `to`")?;
    let (mut role, mut post) = (Label::default(), String::new());
    while let Some(element) = child(reader)? {
        match element.name().as_ref() {
            b"rargname" => role = upper(&content(reader, &element)?),
            b"post" => post = content(reader, &element)?,
            _ => return Err(misplaced(&element)),
        }
    }
    // The link that marks the top in older files has no scope relation.
    let post = if from == 0 && post == "NIL" { Post::H } else { Post::named(&post)? };
    Ok(Link { from, to, role, post })
}

struct Attributes(Vec<(Label, Label)>);

impl Attributes {
    fn of(element: &BytesStart) -> Read<Self> {
        let pairs = element.attributes().map(|attribute| {
            let attribute = attribute?;
            let name = std::str::from_utf8(attribute.key.as_ref())?;
            Ok((name.into(), unescape(std::str::from_utf8(&attribute.value)?)?.into()))
        });
        Ok(Self(pairs.collect::<Read<_>>()?))
    }

    fn get(&self, name: &str) -> Option<Label> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, value)| value.clone())
    }

    fn number<N: FromStr>(&self, name: &str) -> Read<Option<N>> {
        let parse = |value: Label| value.parse().map_err(|_| format!("`{name}` is not a number"));
        Ok(self.get(name).map(parse).transpose()?)
    }

    fn anchor(&self) -> Read<Anchor> {
        Ok(match self.number("cfrom")?.zip(self.number("cto")?) {
            None | Some((-1, -1)) => Anchor::None,
            Some((from, to)) => Anchor::Span(from, to),
        })
    }
}

/// Writes one line.
pub fn write(dmrs: &Dmrs) -> Result<String, Unwritable> {
    dmrs.check_names()?;
    let id = |node: usize| dmrs.nodes[node].id.to_string();
    let mut xml = Writer("<dmrs".into());
    xml.anchor(&dmrs.anchor).attribute("top", dmrs.top.map(id));
    xml.attribute("index", dmrs.index.map(id)).attribute("surface", dmrs.surface.as_ref());
    xml.attribute("ident", dmrs.identifier.as_ref()).raw(">");
    dmrs.nodes.iter().for_each(|node| xml.node(node));
    for link in &dmrs.links {
        xml.raw("<link").attribute("from", Some(id(link.from))).attribute("to", Some(id(link.to)));
        xml.raw("><rargname>").raw(&escape(link.role.as_str())).raw("</rargname><post>");
        xml.raw(link.post.as_str()).raw("</post></link>");
    }
    Ok(xml.0 + "</dmrs>")
}

struct Writer(String);

impl Writer {
    fn raw(&mut self, text: &str) -> &mut Self {
        self.0.push_str(text);
        self
    }

    fn attribute(&mut self, name: &str, value: Option<impl AsRef<str>>) -> &mut Self {
        let Some(value) = value else { return self };
        self.raw(" ").raw(name).raw("=\"");
        for character in value.as_ref().chars() {
            match character {
                '&' => self.raw("&amp;"),
                '<' => self.raw("&lt;"),
                '>' => self.raw("&gt;"),
                '"' => self.raw("&quot;"),
                // A reader of XML would turn these into spaces.
                '\t' | '\n' | '\r' => self.raw(&format!("&#{};", character as u32)),
                _ => self.raw(character.encode_utf8(&mut [0; 4])),
            };
        }
        self.raw("\"")
    }

    fn anchor(&mut self, anchor: &Anchor) -> &mut Self {
        let (from, to) = if let Anchor::Span(from, to) = *anchor { (from, to) } else { (-1, -1) };
        self.attribute("cfrom", Some(from.to_string())).attribute("cto", Some(to.to_string()))
    }

    fn node(&mut self, node: &Node) {
        self.raw("<node").attribute("nodeid", Some(node.id.to_string())).anchor(&node.anchor);
        self.attribute("surface", node.surface.as_ref()).attribute("base", node.base.as_ref());
        self.attribute("carg", node.carg.as_ref()).raw(">");
        match split_surface_predicate(&node.predicate) {
            Some((lemma, pos, sense)) => {
                self.raw("<realpred").attribute("lemma", Some(lemma)).attribute("pos", Some(pos));
                self.attribute("sense", sense).raw(" />")
            }
            None => self.raw("<gpred>").raw(&escape(node.predicate.as_str())).raw("</gpred>"),
        };
        self.raw("<sortinfo");
        for (name, value) in &node.properties {
            self.attribute(&name.to_lowercase(), Some(value));
        }
        self.attribute("cvarsort", node.sort.as_ref()).raw(" /></node>");
    }
}

/// The lemma, part of speech and sense of a predicate like `_bark_v_1`.
fn split_surface_predicate(predicate: &str) -> Option<(&str, &str, Option<&str>)> {
    let mut parts = predicate.strip_prefix('_')?.split('_');
    let (lemma, pos, sense) = (parts.next()?, parts.next()?, parts.next());
    let is_pos = pos.len() == 1 && "nvajrscpqxud".contains(pos);
    let is_whole = !lemma.is_empty() && sense != Some("") && parts.next().is_none();
    (is_pos && is_whole).then_some((lemma, pos, sense))
}
