//! GML: nested `key value` pairs, as NetworkX, igraph and Gephi write them.

use std::borrow::Cow;

use super::nodes::{Node, Nodes, second_graph};
use super::reading::Reading;
use super::text;
use crate::question::Graph;
use crate::support::error::{Fault, quoted, refuse};
use crate::support::limits;

#[derive(PartialEq)]
enum Token<'a> {
    Open,
    Close,
    Word(&'a str),
    Text(&'a str),
    UnclosedText,
}

struct Tokens<'a> {
    rest: &'a str,
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let mut rest = self.rest.trim_ascii_start();
        while rest.starts_with('#') {
            rest = rest.split_once('\n')?.1.trim_ascii_start();
        }
        let token;
        (token, self.rest) = match rest.as_bytes().first()? {
            b'[' => (Token::Open, &rest[1..]),
            b']' => (Token::Close, &rest[1..]),
            b'"' => match rest[1..].split_once('"') {
                Some((text, after)) => (Token::Text(text), after),
                None => (Token::UnclosedText, &rest[1..]),
            },
            _ => {
                let end = rest.find(|c: char| c.is_ascii_whitespace() || "[]\"".contains(c));
                let (word, after) = rest.split_at(end.unwrap_or(rest.len()));
                (Token::Word(word), after)
            }
        };
        Some(token)
    }
}

pub(super) fn recognise(text: &str) -> bool {
    let head: Vec<Token> = Tokens { rest: text }.take(16).collect();
    let is_graph =
        |token: &Token| matches!(token, Token::Word(word) if word.eq_ignore_ascii_case("graph"));
    head.windows(2).any(|pair| is_graph(&pair[0]) && pair[1] == Token::Open)
}

pub(super) fn read(reading: &mut Reading) -> Result<Graph, Fault> {
    let mut tokens = Tokens { rest: reading.text };
    let mut nodes = parse(&mut tokens, reading).map_err(|fault| {
        fault.on(text::line_at(reading.text, reading.text.len() - tokens.rest.len()))
    })?;
    nodes.match_by_value();
    nodes.build(true, reading)
}

fn parse(tokens: &mut Tokens, reading: &mut Reading) -> Result<Nodes, Fault> {
    let cut_short = || Fault::new("the file ends inside a list or a string, so it is cut short");
    let (mut nodes, mut measures) = (Nodes::default(), Vec::<(String, String)>::new());
    nodes.is_undirected = true;
    let mut path: Vec<String> = Vec::new();
    let mut graphs = 0;
    let (mut node, mut id, mut source, mut target) = (Node::default(), None, None, None);
    while let Some(token) = tokens.next() {
        let key = match token {
            Token::Word(key) => key.to_ascii_lowercase(),
            Token::Close => {
                let closed = path.pop().ok_or_else(|| Fault::new("a `]` closes nothing"))?;
                let needed = |value: &mut Option<String>, key: &str| {
                    value.take().ok_or_else(|| Fault::new(format!("this {closed} has no {key}")))
                };
                match closed.as_str() {
                    _ if path != ["graph"] => {}
                    "node" => nodes.node(needed(&mut id, "id")?, std::mem::take(&mut node))?,
                    "edge" => {
                        nodes
                            .edge([needed(&mut source, "source")?, needed(&mut target, "target")?]);
                        measures.drain(..).for_each(|(name, value)| nodes.measure(&name, &value));
                    }
                    _ => {}
                }
                continue;
            }
            _ => return refuse!("expected a key, found a string or a `[`"),
        };
        let value = match tokens.next().ok_or_else(cut_short)? {
            Token::Word(value) => Cow::Borrowed(value),
            Token::Text(value) => html_escape::decode_html_entities(value),
            Token::UnclosedText => return Err(cut_short()),
            Token::Close => return refuse!("{} has no value", quoted(&key)),
            Token::Open => {
                graphs += usize::from(path.is_empty() && key == "graph");
                path.push(key);
                if graphs > 1 {
                    return Err(second_graph());
                }
                if path.len() > limits::NESTING {
                    return refuse!("lists nest past the limit of {}", limits::NESTING);
                }
                continue;
            }
        };
        let within = |depth: usize| path.get(depth).map_or("", String::as_str);
        match (within(0), within(1), within(2), key.as_str()) {
            ("graph", "node", "", "id") => id = Some(value.into_owned()),
            ("graph", "node", "", key) if let places @ [_, ..] = &reading.amounts_in(key)[..] => {
                places.iter().for_each(|&at| node.amounts[at] = Some(value.to_string()))
            }
            // NetworkX keeps a node's key in `label`, whatever other attributes it has.
            ("graph", "node", "", "label") => node.set("name", &value),
            ("graph", "node", "", "name") => node.set("label", &value),
            ("graph", "node", "" | "graphics", "x" | "y") => node.set(&key, &value),
            ("graph", "edge", "", "source") => source = Some(value.into_owned()),
            ("graph", "edge", "", "target") => target = Some(value.into_owned()),
            ("graph", "edge", "", key) if reading.is_measure(key) => {
                measures.push((key.into(), value.into_owned()))
            }
            ("graph", "edge", "", "weight" | "value") => reading.note_weights(),
            ("graph", "", "", "directed") if value == "1" => {
                nodes.is_undirected = false;
                reading.note_direction();
            }
            _ => {}
        }
    }
    if path.is_empty() { Ok(nodes) } else { Err(cut_short()) }
}
