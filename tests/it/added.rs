//! `--add-candidates`

use serde_json::json;

use crate::command::Folder;

/// Each mast reaches one home, and a site between them would reach both.
fn street() -> Folder {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y\na,0,0\nb,4,0\n");
    folder.write("bare.csv", "id,x,y\nm,-1,0\nn,5,0\n");
    folder.write("masts.csv", "name,x,y,rent,room,span\nm,-1,0,2,9,1\nn,5,0,2,9,1\n");
    folder.write("terms.csv", "id,cost,room\nm,2,9\nn,2,9\n");
    folder.write("mixed.csv", "id,x,y,mast\na,0,0,no\nb,4,0,no\nm,-1,0,yes\nn,5,0,yes\n");
    folder
}

#[test]
fn an_added_candidate_counts_as_any_other_and_is_found_again() {
    let folder = street();
    let (priced, in_sites) = (
        "homes.csv --candidates masts.csv --cost rent",
        "homes.csv --candidates bare.csv --sites terms.csv",
    );
    for (flags, added, vertices) in [
        ("homes.csv --candidates bare.csv", "\nnew,2,0", json!(["new"])),
        ("mixed.csv --candidates-in mast", "\nnew,2,0", json!(["new"])),
        ("homes.csv", "\nnew,2,0\nfar,50,0", json!(["new"])),
        (priced, ",cost\nnew,2,0,3.5", json!(["new"])),
        (priced, ",cost\nnew,2,0,4.5", json!(["m", "n"])),
        (priced, ",cost,role\nnew,2,0,4.5,required", json!(["new"])),
        (in_sites, ",cost\nnew,2,0,3.5", json!(["new"])),
        (in_sites, ",cost\nnew,2,0,4.5", json!(["m", "n"])),
        (&format!("{priced} --capacity room"), ",cost,capacity\nnew,2,0,3,1", json!(["m", "n"])),
        (&format!("{in_sites} --capacity room"), ",cost,capacity\nnew,2,0,3,2", json!(["new"])),
        (&format!("{priced} --range span"), ",cost,range\nnew,2,0,3,1.5", json!(["m", "n"])),
        (&format!("{priced} --range span"), ",cost,range\nnew,2,0,3,", json!(["new"])),
    ] {
        folder.write("new.csv", format!("id,x,y{added}\n"));
        folder
            .run(&format!("exact {flags} --radius 2 --add-candidates new.csv -o plan.json"))
            .exits(0);
        let plan = folder.json("plan.json");
        assert_eq!(
            [&plan["vertices"], &plan["format_version"]],
            [&vertices, &json!(5)],
            "{flags} {added}"
        );
        folder.run("verify plan.json --prove --prover auto").exits(0).says("--add-candidates");
    }
}

#[test]
fn its_place_is_converted_to_the_system_of_the_others() {
    let folder = Folder::new();
    folder.write("homes.csv", "id,x,y\na,499900,0\nb,500100,0\n");
    folder.write("new.csv", "id,lon,lat\nnew,3,0\n");
    let plan = folder.run("exact homes.csv --crs EPSG:32631 --radius 110 --add-candidates new.csv");
    assert_eq!(plan.exits(0).json()["vertices"], json!(["new"]));
}

#[test]
fn what_cannot_be_used_is_refused_or_warned_of() {
    let folder = street();
    folder.write("links.txt", "1 2\n");
    folder.write("tall.csv", "id,x,y,z\na,0,0,1\nb,4,0,7\n");
    for (flags, added, code, cause) in [
        ("homes.csv --radius 2", "id,x,y\na,2,0", 2, r#"new.csv: there is a point "a" already"#),
        ("homes.csv --radius 2", "id,lat,lon\nnew,2,0", 2, "not in one coordinate system"),
        ("tall.csv --radius 2", "id,x,y\nnew,2,0", 2, "third coordinate"),
        ("links.txt", "id,x,y\nnew,2,0", 2, "--add-candidates needs points"),
        ("homes.csv --radius 2 -o new.csv", "id,x,y\nnew,2,0", 2, "it is an input"),
        (
            "homes.csv --radius 2 --candidates masts.csv --cost rent",
            "id,x,y\nnew,2,0",
            2,
            "has no cost",
        ),
        ("homes.csv --radius 2", "id,x,y,cost\nnew,2,0,5", 0, "cost or capacity is not used"),
        ("homes.csv --radius 2", "id,x,y,capacity\nnew,2,0,5", 0, "cost or capacity is not used"),
    ] {
        folder.write("new.csv", added);
        folder.run(&format!("exact {flags} --add-candidates new.csv")).exits(code).says(cause);
    }
}
