"""`teach` and `jog`. What teach must find is what the [twin] table built."""

import json
import tomllib

import pytest

from cell.packml import Command, Mode, State
from cell.requests import Request
from configs.cell_file import load_machine, write_default
from configs.signals import STATIONS
from strawcell.commands.failure import Failure
from strawcell.commands.teach import correct
from strawcell.commissioning.jogging import Jogging
from strawcell.commissioning.session import CannotGoOn, Interrupted
from strawcell.commissioning.teaching.lesson import learn
from strawcell.rig import Rig
from tests.processes import FREE, PATIENT, TwinProcess, sets, strawcell
from tests.strawcell.bench import Bench

OFFSETS = {name: each.offset_pockets for name, each in load_machine().file.stations}
# These put the tube escapement level with the tip sensor, whose verdict it needs first.
UNWORKABLE = {("tip_sensor", 1), ("tube_escapement", -1)}


def lesson_of(bench, can_restart=True):
    return learn(bench.machine.file, bench.controls, can_restart)


def taught(tmp_path, built):
    """The cell file, taught on a twin that has these keys."""
    path = write_default(tmp_path, [f"twin.{k}={str(v).lower()}" for k, v in built.items()])
    lesson = lesson_of(Bench(cell=str(path)))
    found = {each.key: each.measured for each in lesson.findings if each.differs}
    assert found == pytest.approx(built, abs=0.03)
    assert not lesson.problems
    correct(path, lesson.settings, [])
    return path


def makes_good_parts(path):
    rig = Rig(load_machine(str(path)))
    for command in (Command.RESET, Command.START):
        rig.pass_time(0.5)
        rig.ask(Request("command", command))
    # The first good part comes within 25 s, and then two a second.
    rig.pass_time(35)
    truth = rig.twin.truth
    return (
        truth.good_out >= 20 and not truth.defects_escaped + truth.bad_loads + truth.shots_on_empty
    )


def test_a_machine_that_differs_in_every_way_is_taught_and_then_makes_good_parts(tmp_path):
    built = {
        "drive.reversed": True,
        "gearhead.ratio": 20,
        "tracking.edge_a_pockets": 0.1,
        "tracking.edge_b_pockets": -0.45,
        "stations.tip_escapement.offset_pockets": -11.4,
        "stations.tube_escapement.offset_pockets": -6,
        "stations.dispenser.offset_pockets": -3,
        "stations.tip_empty_sensor.offset_pockets": 7.3,
    }
    path = taught(tmp_path, built)
    before = (tmp_path / "cell.toml.bak").read_text(encoding="utf-8")
    after = path.read_text(encoding="utf-8")
    assert tomllib.loads(before)["gearhead"]["ratio"] == 25
    assert tomllib.loads(after)["gearhead"]["ratio"] == 20
    comments = [[line.partition("#")[2] for line in text.split("\n")] for text in (before, after)]
    assert comments[0] == comments[1]
    assert makes_good_parts(path)


@pytest.mark.soak
@pytest.mark.parametrize("by", [-1, 1])
@pytest.mark.parametrize("station", STATIONS)
def test_any_station_a_pocket_off_is_caught(tmp_path, station, by):
    built = {f"stations.{station}.offset_pockets": OFFSETS[station] + by}
    if (station, by) in UNWORKABLE:
        with pytest.raises(Failure, match="half a pocket before"):
            taught(tmp_path, built)
    else:
        assert makes_good_parts(taught(tmp_path, built))


@pytest.mark.soak
@pytest.mark.parametrize("seed", range(2, 8))
def test_a_true_file_is_left_alone_despite_bouncing_and_missed_edges(seed):
    faults = "twin.faults.bouncing_edge=0.3", "twin.faults.missed_edge=0.1"
    lesson = lesson_of(Bench(f"twin.seed={seed}", *faults))
    assert (lesson.settings, lesson.problems) == ([], [])


@pytest.mark.soak
def test_discs_that_do_not_meet_are_a_job_for_a_spanner():
    bench = Bench()
    bench.twin.provoke("discs_misaligned", True)
    with pytest.raises(CannotGoOn, match=r"0\.30 pockets apart"):
        lesson_of(bench)


def test_another_persons_controller_is_not_run_backwards_for_long():
    bench = Bench("twin.drive.reversed=true")
    start = bench.rig.twin.train.disc_pockets
    assert lesson_of(bench, can_restart=False).settings == ["drive.reversed=true"]
    assert -1 < bench.rig.twin.train.disc_pockets - start < 0


def test_a_file_that_would_not_load_is_not_written(tmp_path):
    path = write_default(tmp_path)
    before = path.read_bytes()
    with pytest.raises(Failure, match="tip_sensor"):
        correct(path, ["stations.tip_sensor.offset_pockets=-7"], [])
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_jog_goes_as_far_or_as_long_as_it_was_asked():
    bench = Bench()
    start = bench.rig.twin.train.disc_pockets
    with bench.controls() as controls:
        jogging = Jogging(controls)
        jogging.begin()
        jogging.by(2)
        assert jogging.travel()[1:] == pytest.approx((2, 2, 2), abs=0.03)
        # At maintenance.rate_per_s = 0.5.
        jogging.lasting(2)
    assert bench.rig.twin.train.disc_pockets - start == pytest.approx(3, abs=0.08)


def test_an_interrupted_jog_leaves_the_cell_stopped_in_the_mode_it_had():
    bench = Bench()
    bench.interrupted = lambda: bench.rig.twin.train.pockets_per_s > 0.4
    with pytest.raises(Interrupted), bench.controls() as controls:
        controls.make_ready()
        controls.turn(100)
    status = bench.rig.controller.status()
    assert (status.state, status.mode) == (State.STOPPED, Mode.PRODUCTION)
    assert bench.rig.twin.train.pockets_per_s == 0


def test_a_pressed_emergency_stop_is_reported_and_not_waited_for():
    bench = Bench()
    bench.twin.provoke("emergency_stop", True)
    with pytest.raises(CannotGoOn, match="emergency stop"), bench.controls() as controls:
        controls.make_ready()
    assert bench.now() < 1


def test_a_producing_cell_is_not_taken_over():
    bench = Bench()
    for command in (Command.RESET, Command.START):
        bench.wait(0.5)
        bench.ask(Request("command", command))
    with pytest.raises(CannotGoOn, match="Stop it first"), bench.controls():
        pass
    assert bench.rig.controller.status().state is State.STARTING


def test_a_twin_cannot_answer_for_another_machine():
    bench = Bench()
    bench.twin = Bench().twin
    with pytest.raises(CannotGoOn, match="real one"), bench.controls() as controls:
        controls.person.prove()


@pytest.mark.soak
def test_the_commands_jog_and_teach_a_twin_over_sockets(tmp_path):
    twin = TwinProcess(*PATIENT, "twin.drive.reversed=true", "twin.gearhead.ratio=20")
    try:
        path = write_default(tmp_path, [*PATIENT, *twin.settings, f"supervisor.listen={FREE}"])
        assert strawcell("teach", path, "--twin", twin.control, "--yes").returncode == 0
        done = strawcell("jog", path, "--twin", twin.control, "--pockets=3", "--json")
        assert json.loads(done.stdout)["motor_turns"] == pytest.approx(3 * 20 / 30, abs=0.3)
        file = load_machine(str(path)).file
        assert (file.drive.reversed, file.gear_ratio) == (True, 20)
    finally:
        twin.close()


def test_teach_never_writes_a_shipped_file():
    done = strawcell("teach", *sets(f"supervisor.listen={FREE}"))
    assert (done.returncode, "strawcell init" in done.stderr) == (2, True)
