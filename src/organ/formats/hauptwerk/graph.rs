//! Walks over a directed graph, given as the successors of each node. None of them recurses.

/// Every node that `starts` lead to, each after its successors unless they lie on a circle with it.
pub(super) fn post_order(next: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut order, mut seen, mut path) = (Vec::new(), vec![false; next.len()], Vec::new());
    for start in starts {
        if !std::mem::replace(&mut seen[start], true) {
            path.push((start, next[start].iter()));
        }
        while let Some((node, rest)) = path.last_mut() {
            match rest.find(|&&it| !std::mem::replace(&mut seen[it], true)) {
                Some(&onward) => path.push((onward, next[onward].iter())),
                None => {
                    order.push(*node);
                    path.pop();
                }
            }
        }
    }
    order
}

/// For each node, one that stands for all those on a circle with it (Kosaraju's algorithm).
pub(super) fn circles(next: &[Vec<usize>]) -> Vec<usize> {
    let mut previous = vec![Vec::new(); next.len()];
    for (node, successors) in next.iter().enumerate() {
        for &successor in successors {
            previous[successor].push(node);
        }
    }
    let (mut leaders, mut waiting) = (vec![None; next.len()], Vec::new());
    for leader in post_order(next, 0..next.len()).into_iter().rev() {
        waiting.push(leader);
        while let Some(node) = waiting.pop() {
            if leaders[node].is_none() {
                leaders[node] = Some(leader);
                waiting.extend(&previous[node]);
            }
        }
    }
    leaders.into_iter().flatten().collect()
}
