//! `fpls-par draw`

use crate::command::Folder;
use crate::small_graphs::Sample;

#[test]
fn the_picture_tells_kept_edges_from_dropped_ones_and_has_a_legend() {
    let folder = Folder::with(&Sample::cycle(7));
    folder.run("solve graph.txt -o sol.json").exits(0);
    let svg = folder
        .run("draw sol.json")
        .exits(0)
        .says("chosen vertex (3)")
        .says("kept edge (6)")
        .says("dropped edge (1)")
        .stdout;
    let lines_in = |class: &str| {
        svg.split(class).nth(1).unwrap().split("</g>").next().unwrap().matches("<line").count()
    };
    assert_eq!((lines_in("class=\"kept\""), lines_in("class=\"dropped\"")), (6, 1));
    assert!(svg.contains("stroke-dasharray") && !svg.contains("NaN"));
}

#[test]
fn real_positions_are_used_even_from_a_pipe() {
    let folder = Folder::new();
    folder.pipe("solve --radius 1 -o sol.json", "id,x,y\na,0,0\nb,0,1\nc,0,2\n").exits(0);
    folder.run("draw sol.json").exits(0).says(r#"x1="400.0" y1="486.0" x2="400.0" y2="261.0""#);
}

#[test]
fn labels_stay_text_and_graphml_reads_back_as_the_same_graph() {
    let folder = Folder::new();
    folder.write("graph.csv", "from,to\na,\"<b>&\"\"\"\n\"<b>&\"\"\",back\\\n");
    let solution = folder.run("solve graph.csv").exits(0).json();
    folder.write("sol.json", solution.to_string());
    folder.run("draw sol.json").exits(0).says("&lt;b&gt;&amp;&quot;");
    folder
        .run("draw sol.json --output-format dot")
        .says(r#"label="<b>&amp;\"", chosen=true"#)
        .says(r#"label="back\\""#);
    folder.run("draw sol.json -o net.graphml").exits(0);
    let again = folder.run("solve net.graphml").exits(0).json();
    assert_eq!(
        (&again["vertices"], &again["graph"]["fingerprint"]),
        (&solution["vertices"], &solution["graph"]["fingerprint"])
    );
}

#[test]
fn a_large_graph_is_pointed_to_other_tools_and_no_input_is_replaced() {
    let folder = Folder::with(&Sample::path(20_001));
    folder.run("solve graph.txt -o sol.json").exits(0);
    folder.run("draw sol.json -o net.svg").exits(2).says("Gephi");
    folder.run("draw sol.json -o net.dot").exits(0);
    for input in ["sol.json", "graph.txt"] {
        folder.run(&format!("draw sol.json --output-format dot -o {input}")).exits(2).says("input");
    }
}

/// `web/tests` opens it in a browser.
#[test]
fn a_report_has_its_words_as_text_and_replaces_no_input() {
    let folder = Folder::new();
    folder.write("graph.csv", "from,to\na,</script>\nb,</script>\nc,c\n");
    folder.run("exact graph.csv -o all.json").exits(0);
    folder.run("exact graph.csv --budget 1 --forbid </script> -o few.json").exits(0);
    let report = folder
        .run("draw few.json --against all.json --output-format html")
        .exits(0)
        .says("Proved optimal: no plan within the budget covers more.")
        .says("adds 1 site and drops 2. 2 clients lose cover, and 0 gain it.");
    assert_eq!(report.stdout.matches("</script>").count(), 2);
    folder.write("list.txt", "a\nb\nc\n");
    folder
        .run("draw all.json --graph graph.csv --against list.txt --output-format html")
        .exits(0)
        .says("adds 1 site and drops 2. Nobody loses");
    folder.run("draw few.json --against all.json -o net.svg").exits(2).says("--against needs");
    folder
        .run("draw few.json --against all.json --output-format html -o all.json")
        .exits(2)
        .says("input");
}

#[test]
fn a_report_takes_any_positions() {
    let folder = Folder::new();
    for rows in ["a,5,5", "a,5,5\nb,5,5", "a,0,0\nb,1e-200,0", "a,-1e90,0\nb,1e90,1"] {
        folder.pipe("exact --radius 1 -o sol.json", format!("id,x,y\n{rows}\n")).exits(0);
        folder.run("draw sol.json --output-format html").exits(0).says("Nobody is left out.");
    }
}
