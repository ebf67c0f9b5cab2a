//! PACE graphs (`.gr`) and tree decompositions (`.td`). The files count from 1, and these structs from 0.

use anyhow::Result;

use super::Source;
use super::tokens::Tokens;
use crate::model::{Element, Model, Offer, Set, numbered};

/// How many vertices a header may claim beyond those that its edges can touch. They take memory and no room in the file.
const MAX_ISOLATED: usize = 100_000;

pub struct GraphFile {
    pub vertices: usize,
    pub edges: Vec<[u32; 2]>,
}

pub struct TreeFile {
    pub vertices: usize,
    pub bag_starts: Vec<u32>,
    pub bag_vertices: Vec<u32>,
    pub tree_edges: Vec<[u32; 2]>,
}

/// The lines that are neither blank nor comments.
fn statements(source: &Source) -> impl Iterator<Item = Tokens<'_>> {
    source.lines().filter(|line| !line.starts_with('c')).map(|line| Tokens::of_line(source, line))
}

pub fn is_graph(source: &Source) -> bool {
    let is_header = |mut line: Tokens| line.next() == Some("p") && matches!(line.next(), Some("tw" | "ds"));
    source.has_extension("gr") || statements(source).next().is_some_and(is_header)
}

pub fn is_tree(source: &Source) -> bool {
    source.has_extension("td") || statements(source).next().is_some_and(|line| line.take(2).eq(["s", "td"]))
}

/// The first statement, after its two keywords.
fn header<'a>(source: &'a Source, first: Option<Tokens<'a>>, kinds: &[&str], form: &str) -> Result<Tokens<'a>> {
    let cause = format!("the first line that is not a comment should be \"{form}\"");
    let mut line = first.ok_or_else(|| source.error(&cause))?;
    if line.next() == form.get(..1) && line.next().is_some_and(|kind| kinds.contains(&kind)) {
        Ok(line)
    } else {
        Err(line.error(cause))
    }
}

fn edge(line: &mut Tokens, count: usize, kind: &str) -> Result<[u32; 2]> {
    let mut end = |which| line.index(count, format_args!("the {which} {kind} of an edge")).map(|index| index as u32);
    let ends = [end("first")?, end("second")?];
    line.end("an edge")?;
    Ok(ends)
}

pub fn graph(source: &Source) -> Result<GraphFile> {
    let mut lines = statements(source);
    let mut header = header(source, lines.next(), &["tw", "ds"], "p tw VERTICES EDGES")?;
    let (vertices, claimed) = (header.whole("the number of vertices")?, header.whole("the number of edges")?);
    header.end("the numbers of vertices and edges")?;
    let edges = lines.map(|mut line| edge(&mut line, vertices, "vertex")).collect::<Result<Vec<_>>>()?;
    if edges.len() != claimed {
        return Err(header.error(format!("the header announces {claimed} edges, and the file has {}", edges.len())));
    }
    if vertices > 2 * edges.len() + MAX_ISOLATED {
        return Err(header.error(format!("{vertices} vertices are past the limit of {MAX_ISOLATED} with no edge")));
    }
    Ok(GraphFile { vertices, edges })
}

pub fn tree(source: &Source) -> Result<TreeFile> {
    let mut lines = statements(source).peekable();
    let mut header = header(source, lines.next(), &["td"], "s td BAGS LARGEST_BAG VERTICES")?;
    let (count, largest) = (header.whole("the number of bags")?, header.whole("the size of the largest bag")?);
    let vertices = header.whole("the number of vertices")?;
    header.end("the three numbers of the header")?;

    let mut bags = Vec::new();
    while let Some(mut line) = lines.next_if(|line| line.peek() == Some("b")) {
        line.next();
        let (index, mut members) = (line.index(count, "the number of a bag")?, Vec::new());
        while line.peek().is_some() {
            members.push(line.index(vertices, format_args!("a vertex of bag {}", index + 1))? as u32);
        }
        bags.push((index, members, line));
    }
    bags.sort_by_key(|bag| bag.0);
    if let Some([_, (index, _, line)]) = bags.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(line.error(format!("bag {} is listed twice", index + 1)));
    }
    if bags.len() != count {
        return Err(
            header.error(format!("the header announces {count} bags, and {} come before the edges", bags.len()))
        );
    }
    let actual = bags.iter().map(|bag| bag.1.len()).max().unwrap_or(0);
    if actual != largest {
        return Err(
            header.error(format!("the header says that the largest bag has {largest} vertices, and it has {actual}"))
        );
    }
    let tree_edges = lines.map(|mut line| edge(&mut line, count, "bag")).collect::<Result<_>>()?;
    let mut file = TreeFile { vertices, bag_starts: vec![0], bag_vertices: Vec::new(), tree_edges };
    for (_, members, _) in bags {
        file.bag_vertices.extend(members);
        file.bag_starts.push(file.bag_vertices.len() as u32);
    }
    Ok(file)
}

impl GraphFile {
    /// Each vertex is a sensor that covers itself and its neighbours.
    pub fn dominating_set(&self) -> Model {
        let own = |vertex| Set { offers: vec![Offer::plain(vertex)], ..Set::default() };
        let mut sets: Vec<Set> = (0..self.vertices).map(own).collect();
        for &[first, second] in &self.edges {
            sets[first as usize].offers.push(Offer::plain(second as usize));
            sets[second as usize].offers.push(Offer::plain(first as usize));
        }
        Model { sets: numbered(sets), elements: numbered(vec![Element::default(); self.vertices]), ..Model::default() }
    }
}

impl TreeFile {
    /// From a decomposition of a graph, one of the incidence graph of its dominating-set problem: each vertex is
    /// joined in its bags by the element of the same number.
    pub fn doubled(mut self) -> Self {
        let vertices = self.vertices as u32;
        self.bag_vertices = self.bag_vertices.iter().flat_map(|&vertex| [vertex, vertices + vertex]).collect();
        self.bag_starts.iter_mut().for_each(|start| *start *= 2);
        self.vertices *= 2;
        self
    }
}
