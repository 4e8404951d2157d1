use super::*;

fn write(destination: &Path, command: &str, contents: &str) -> Result<()> {
    let mut folder = StagedFolder::create(destination, command)?;
    folder.write("figures/a.svg", contents)?;
    folder.commit()
}

#[test]
fn an_unfinished_folder_leaves_the_earlier_one_and_no_trace() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    write(&out, "analyze", "first").unwrap();
    StagedFolder::create(&out, "analyze")
        .unwrap()
        .write("figures/a.svg", "abandoned")
        .unwrap();
    assert_eq!(
        fs::read_to_string(out.join("figures/a.svg")).unwrap(),
        "first"
    );
    write(&out, "analyze", "second").unwrap();
    assert_eq!(
        fs::read_to_string(out.join("figures/a.svg")).unwrap(),
        "second"
    );
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
}

#[test]
fn files_of_the_user_or_of_another_command_are_never_replaced() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    write(&out, "synth", "data").unwrap();
    assert!(
        write(&out, "analyze", "x")
            .unwrap_err()
            .to_string()
            .contains("spikecast synth")
    );
    fs::write(out.join("figures/mine.svg"), "mine").unwrap();
    assert!(
        write(&out, "synth", "x")
            .unwrap_err()
            .to_string()
            .contains("figures/mine.svg")
    );
    assert!(write(root.path(), "synth", "x").is_err());
    assert_eq!(
        fs::read_to_string(out.join("figures/a.svg")).unwrap(),
        "data"
    );
}

#[test]
fn the_litter_of_other_programs_blocks_no_rerun_and_is_kept() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    write(&out, "analyze", "first").unwrap();
    let litter = [
        "figures/._a.svg",
        "~$units.csv",
        ".nfs000123",
        ".DS_Store",
        ".ipynb_checkpoints/mine-checkpoint.ipynb",
    ];
    fs::create_dir(out.join(".ipynb_checkpoints")).unwrap();
    for name in litter {
        fs::write(out.join(name), name).unwrap();
    }
    write(&out, "analyze", "second").unwrap();
    assert_eq!(read(&out, "figures/a.svg"), "second");
    for name in litter {
        assert_eq!(read(&out, name), name);
    }
    fs::write(out.join("mine.ipynb"), "mine").unwrap();
    let refusal = write(&out, "analyze", "third").unwrap_err();
    assert!(refusal.to_string().contains("it holds mine.ipynb"));
}

/// As for a mount point.
fn staged_inside(out: &Path, names: &[&str]) -> StagedFolder {
    let mut folder = StagedFolder::stage(out, out, "analyze").unwrap();
    for name in names {
        folder.write(name, "second").unwrap();
    }
    folder
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn a_folder_that_has_to_stay_gets_the_new_files_in_place_of_the_old() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    write(&out, "analyze", "first").unwrap();
    assert!(!is_fixed_in_place(&out));
    staged_inside(&out, &["units.csv"]).commit().unwrap();
    assert_eq!(read(&out, "units.csv"), "second");
    assert!(!out.join("figures/a.svg").exists());
    assert_eq!(first_missing(&out, "analyze", |_| false), None);
}

#[test]
fn if_one_file_cannot_be_put_in_place_the_earlier_result_comes_back() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    write(&out, "analyze", "first").unwrap();
    let folder = staged_inside(&out, &["figures/a.svg", "units.csv"]);
    fs::create_dir(out.join("units.csv")).unwrap();
    assert!(folder.commit().is_err());
    assert_eq!(read(&out, "figures/a.svg"), "first");
    assert_eq!(first_missing(&out, "analyze", |_| false), None);
}

#[test]
fn a_finished_run_clears_what_a_killed_one_left_and_spares_a_live_one() {
    let root = tempfile::tempdir().unwrap();
    let out = root.path().join("out");
    let mut live = StagedFolder::create(&out, "analyze").unwrap();
    let killed = StagedFolder::create(&out, "analyze")
        .unwrap()
        .scratch
        .keep();
    write(&out, "analyze", "first").unwrap();
    assert!(!killed.exists());
    live.write("figures/a.svg", "second").unwrap();
    live.commit().unwrap();
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
}

#[test]
fn a_check_refuses_what_cannot_be_made_and_makes_nothing() {
    let root = tempfile::tempdir().unwrap();
    fs::write(root.path().join("file"), "").unwrap();
    assert!(StagedFolder::check(&root.path().join("file/out"), "analyze").is_err());
    StagedFolder::check(&root.path().join("deep/down/out"), "analyze").unwrap();
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
}
