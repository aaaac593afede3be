//! The shortest reach and short links: against brute force, and from the command.

use fpls_par::{
    Amount, Error, Graph, Problem, Proof, ProverKind, ReadOptions, Solution, SolveOptions,
};
use proptest::prelude::*;
use serde_json::json;

use crate::aimed::{Aimed, Goal, all_questions, members};
use crate::command::{Folder, fixture};
use crate::family::labels;
use crate::small_graphs::seeded;

const FAR: u32 = 1000;

/// A graph, and the distance between each two of its vertices. They are points on a line, a table of measured links, or
/// the same with lengths that add up.
fn measured(question: &Aimed, draws: &[u8], style: u8) -> (Graph, Vec<Vec<u32>>) {
    let (count, mut options) = (question.sites.len(), ReadOptions::default());
    let length = |a: usize, b: usize| match style % 3 {
        _ if a == b => 0,
        0 => u32::from(draws[a] % 30).abs_diff((draws[b] % 30).into()),
        _ if question.links[a] >> b & 1 == 0 => FAR,
        _ => 1 + u32::from(draws[a].wrapping_mul(draws[b]) % 9),
    };
    let mut far =
        Vec::from_iter((0..count).map(|a| Vec::from_iter((0..count).map(|b| length(a, b)))));
    let pairs =
        (0..count).flat_map(|a| (0..=a).map(move |b| (a, b))).filter(|&(a, b)| length(a, b) < FAR);
    let mut text = String::from_iter(pairs.map(|(a, b)| format!("{a},{b},{}\n", length(a, b))));
    text.insert_str(0, "source,target,km\n");
    match style % 3 {
        0 => {
            text = (0..count)
                .fold("id,x,y\n".into(), |text, at| format!("{text}{at},{},0\n", draws[at] % 30))
        }
        1 => options.max = vec![("km".into(), 50.0)],
        _ => {
            options.length = Some("km".into());
            for (via, at) in (0..count).flat_map(|via| (0..count * count).map(move |at| (via, at)))
            {
                let (a, b) = (at / count, at % count);
                far[a][b] = far[a][b].min(far[a][via] + far[via][b]);
            }
        }
    }
    options.shortest_reach = true;
    (Graph::from_reader(text.as_bytes(), &options).unwrap(), far)
}

fn within(question: &Aimed, far: &[Vec<u32>], reach: u32) -> Aimed {
    let near = |(a, row): (usize, &Vec<u32>)| {
        (0..row.len()).filter(|&b| b != a && row[b] <= reach).map(|b| 1 << b).sum()
    };
    Aimed { links: far.iter().enumerate().map(near).collect(), ..question.clone() }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn the_shortest_reach_is_that_of_brute_force(question in all_questions(7), draws: [u8; 7], style: u8, budget in 0..12u64) {
        let is_share = matches!(question.goal, Goal::Share(_));
        let problem = if question.problem == Problem::Total { Problem::Total } else { Problem::Plain };
        let question = Aimed { problem, hops: 1, goal: if is_share { question.goal } else { Goal::Cover }, ..question };
        let (graph, far) = measured(&question, &draws, style);
        let mut graph = question.posed_on(graph);
        graph.set_shortest_reach(budget.into()).unwrap();

        // A skipped client needs what it can get at the longest reach.
        let (longest, mut settled) = (within(&question, &far, FAR - 1), Aimed { skips: false, ..question.clone() });
        (0..).zip(&mut settled.sites).for_each(|(client, site)| site.need = longest.need(client, question.all()));
        let mut reaches = Vec::from_iter(far.concat().into_iter().filter(|&own| own < FAR));
        reaches.sort_unstable();
        reaches.dedup();
        let ordinary = Vec::from_iter(reaches.iter().map(|&reach| within(&settled, &far, reach)));
        let reach_of = |set: u32| {
            let least = reaches.get(ordinary.partition_point(|own| !own.accepts(set)));
            least.filter(|_| question.cost(set) <= budget).map(|&reach| Amount::from(u64::from(reach)))
        };
        let mut answers = Vec::new();
        for set in 0..=question.all() {
            let stated = Solution::of(&graph, &labels(&members(set))).ok().map(|own| own.reach().unwrap());
            prop_assert_eq!(stated, reach_of(set), "{:?}", members(set));
            answers.extend(stated.map(|reach| (reach, set)));
        }
        answers.sort_unstable();
        let Some(&(best, set)) = answers.first() else {
            let refusal = fpls_par::exact(&graph, &SolveOptions::default()).unwrap_err();
            prop_assert!(matches!(refusal, Error::Infeasible(..) | Error::Unreachable(_)), "{refusal}");
            return Ok(());
        };
        let proved = fpls_par::exact(&graph, &SolveOptions::default()).unwrap();
        prop_assert_eq!((proved.reach(), proved.reach_bound(), proved.is_optimal()), (Some(best), Some(best), true));
        let folder = Folder::new();
        proved.save(folder.path("plan.json")).unwrap();
        let loaded = Solution::load(folder.path("plan.json")).unwrap();
        prop_assert_eq!((loaded.question(), loaded.is_optimal(), loaded.served()), (proved.question(), true, proved.served()));
        prop_assert!(loaded.svg().unwrap().starts_with("<svg"));
        let has_cbc = cfg!(all(any(feature = "bundled-cbc", feature = "system-cbc"), unix));
        let prover = if has_cbc && style > 200 { ProverKind::Mip } else { ProverKind::Auto };
        let prove = |set: u32| fpls_par::prove_with(&graph, &labels(&members(set)), prover, None).unwrap();
        prop_assert_eq!(prove(set), Proof::Minimum);
        prop_assert!(answers.iter().find(|own| own.0 > best).is_none_or(|&(_, next)| matches!(prove(next), Proof::Nearer(_))));
    }
}

/// Points that follow no grid.
fn scattered(count: u64) -> String {
    (0..count).fold("id,x,y\n".into(), |text, at| {
        format!("{text}p{at},{},{}\n", at * at * 7919 % 1009, at * 104_729 % 997)
    })
}

#[test]
fn a_few_watched_clients_give_the_optimum_of_all() {
    let folder = Folder::new();
    folder.write("points.csv", scattered(700));
    for (flags, budget) in [("", 3), ("--cover 2", 4), ("--problem total", 2)] {
        let plan = folder
            .run(&format!("exact points.csv --shortest-reach --budget {budget} {flags}"))
            .exits(0)
            .json();
        let size = |radius: f64| {
            let problem = if flags.contains("total") { "" } else { "--problem plain" };
            let target =
                format!("exact points.csv --radius {radius} {problem} {flags} --target {budget}");
            folder.run(&target).exits(0).json()["size"].as_u64().unwrap()
        };
        let reach = plan["reach"].as_f64().unwrap();
        assert!(
            plan["optimal"] == true && size(reach) <= budget && size(reach - 1e-5) > budget,
            "{flags}"
        );
    }
}

/// They are so many for each head that it is centred, and that only some candidates get their links.
#[test]
fn dense_points_get_the_optimum_too() {
    let folder = Folder::new();
    folder.write("points.csv", scattered(1005));
    let points =
        Vec::from_iter(
            folder.read("points.csv").lines().skip(1).map(|line| {
                [1, 2].map(|at| line.split(',').nth(at).unwrap().parse::<f64>().unwrap())
            }),
        );
    let furthest =
        |a: &[f64; 2]| points.iter().map(|b| (a[0] - b[0]).hypot(a[1] - b[1])).fold(0.0, f64::max);
    let best = points.iter().map(furthest).fold(f64::INFINITY, f64::min);
    let plan = folder.run("exact points.csv --shortest-reach --budget 1").exits(0).json();
    assert!(
        plan["optimal"] == true && (0.0..1e-6).contains(&(plan["reach"].as_f64().unwrap() - best))
    );
}

#[test]
fn the_files_of_format_5_open() {
    let folder = Folder::new();
    for name in ["solution-v5-reach.json", "solution-v5-capacity.json", "results-v5.csv"] {
        folder.write(name, std::fs::read(fixture("released").join(name)).unwrap());
    }
    folder.run("verify solution-v5-reach.json").exits(0).says("with a reach of 5");
    folder.run("verify solution-v5-capacity.json").exits(0).says("its capacity");
    let loaded = Solution::load(folder.path("solution-v5-capacity.json")).unwrap();
    assert_eq!(loaded.loads(), [("n".into(), 6.into()), ("o".into(), 1.into())]);
    assert!(
        folder.run("bench --merge results-v5.csv --table csv").exits(0).stdout.contains(",2,,1,5,")
    );
}

#[test]
fn a_plan_is_stored_verified_resumed_drawn_and_benched() {
    let folder = Folder::new();
    folder.write("line.csv", "id,x,y\na,0,0\nb,3,4\nc,6,8\nd,50,0\n");
    let question = "line.csv --shortest-reach --budget 2";
    folder
        .run(&format!("exact {question} -o plan.json --clusters heads.csv --trace trace.csv"))
        .exits(0)
        .says("reach 5, bound 5");
    let plan = folder.json("plan.json");
    assert_eq!(
        json!([plan["format_version"], plan["reach"], plan["vertices"], plan["mean_distance"]]),
        json!([5, 5, ["b", "d"], 2.5])
    );
    assert!(
        folder.read("heads.csv").contains("a,false,b,5\n")
            && folder.read("trace.csv").contains(",reach,reach_bound")
    );
    folder.run("verify plan.json --prove --prover auto").exits(0).says("has a shorter reach");
    folder.run("verify plan.json --budget 1").exits(1).says("more than the budget");
    folder.run("draw plan.json").exits(0).says("within 5");
    assert_eq!(
        folder.run(&format!("solve {question} --resume -o plan.json -t 0")).exits(0).stdout,
        ""
    );
    assert_eq!(folder.json("plan.json")["reach_bound"], 5);
    folder.run(&format!("exact {question} --target 4")).exits(0).says("target 4: no");

    folder.write("false.json", folder.read("plan.json").replace("\"reach\": 5", "\"reach\": 4"));
    folder.run("verify false.json").exits(1).says("the stated reach is 4");
    folder
        .run("bench line.csv --shortest-reach --budget 1..3 --algorithm exact -o results.csv")
        .exits(0)
        .says("are the reach");
    assert!(
        folder.run("bench --merge results.csv --table csv").exits(0).stdout.contains(",2,,1,5,")
    );
    folder.write("line.csv", "id,x,y\na,0,0\nb,3,4\nc,6,7\nd,50,0\n");
    folder.run("verify plan.json").exits(2).says("changed");
}

#[test]
fn the_same_restarts_give_the_same_plan() {
    let folder = Folder::new();
    folder.write("points.csv", scattered(200));
    let run = || {
        folder
            .run("solve points.csv --shortest-reach --budget 12 --restarts 2 --threads 2")
            .exits(0)
            .json()
    };
    assert_eq!(run()["vertices"], run()["vertices"]);
}

#[test]
fn a_question_with_no_distances_or_no_answer_is_refused() {
    let folder = Folder::new();
    folder.write("edges.txt", "1 2\n2 3\n3 4\n");
    folder.write("links.csv", "source,target,rssi\na,b,-70\nb,c,-90\n");
    folder.write("line.csv", "id,x,y\na,0,0\nb,3,4\nc,50,0\n");
    for (question, cause) in [
        ("edges.txt --budget 1", "needs distances"),
        ("links.csv --budget 1", "needs distances"),
        ("links.csv --min rssi=-95 --budget 1", "no distances"),
        ("links.csv --max rssi=0 --budget 1", "none below 0"),
        ("line.csv", "needs --budget"),
        ("line.csv --budget 1 --radius 10", "buys no valid plan"),
        ("line.csv --budget 0", "buys no valid plan"),
        ("line.csv --budget 1 --require a,b", "required vertices cost 2"),
        ("line.csv --budget 1 --problem connected", "plain and the total"),
        ("line.csv --budget 1 --components largest", "no components"),
        ("line.csv --budget 1 --count", "the count"),
    ] {
        folder.run(&format!("exact --shortest-reach {question}")).exits(2).says(cause);
    }
}

#[test]
fn ties_go_to_short_links_at_no_more_cost() {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y,people\na,0,0,1\nb,1,0,1\nc,8,0,9\n");
    folder.write("sites.csv", "id,x,y,cost\nwest,1,0,2\nmiddle,4,0,2\neast,7,0,2\ndear,8,0,3\n");
    folder.write("start.json", "[\"middle\"]");
    let run = |flags: &str| {
        let plan = folder
            .run(&format!(
                "exact homes.csv --candidates sites.csv --radius 9 --initial start.json {flags}"
            ))
            .exits(0)
            .json();
        (plan["vertices"][0].as_str().unwrap().to_string(), plan["mean_distance"].as_f64().unwrap())
    };
    assert_eq!(run(""), ("west".into(), 2.666667));
    assert_eq!(run("--demand people"), ("east".into(), 2.0));
    assert_eq!(run("--demand people --capacity 11"), ("east".into(), 2.0));
    assert_eq!(run("--demand people --forbid east"), ("middle".into(), 3.909091));
}
