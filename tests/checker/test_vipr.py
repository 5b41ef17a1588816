"""VIPR's rules, each met and broken."""

import random
import re

import pytest

from exactlp import FormatError, IncompleteCertificate, InvalidCertificate, check
from exactlp.checker.vipr import StaleHint, check_vipr
from exactlp.formats.vipr.reader import parse_vipr
from tests.lps import DATA

# Minimise x + y with 2x + 2y >= 1 (0), x >= 0 (1) and y >= 0 (2). Steps are numbered from 3.
PROBLEM = """VER 1.0 VAR 2 x y INT {integers} OBJ {objective}
CON 3 2 c G 1 2 0 2 1 2  lx G 0 1 0 1  ly G 0 1 1 1 RTP {claim} SOL {points}"""
ROUNDED = "d G 1 OBJ { rnd 1 0 1/2 } -1"
SPLIT = [
    "down L 0 OBJ { asm } -1",
    "up G 1 OBJ { asm } -1",
    "empty G 1 0 { lin 2 0 1 3 -2 } -1",
    "both G 1 OBJ { uns 5 3 4 4 } -1",
]


def proof(*steps, integers="2 0 1", objective="min 2 0 1 1 1", claim="range 1 1", points=None):
    points = "1 s 1 0 1" if points is None else points
    head = PROBLEM.format(integers=integers, objective=objective, claim=claim, points=points)
    return "\n".join([head, f"DER {len(steps)}", *steps])


def verdict(text):
    return check_vipr(*parse_vipr("p.vipr", text.split("\n")))


@pytest.mark.parametrize(
    "text",
    [
        proof(ROUNDED),
        proof("d G 1 2 1 1 0 1.0 { rnd 1 0 0.5 } 0 global"),
        proof(*SPLIT),
        proof(*SPLIT[:3], "both G 1 OBJ { uns 4 4 5 3 } -1"),
        proof(ROUNDED, "spare L 7 1 0 1 { asm } -1"),
        proof("cut L 0 OBJ { sol } -1", "none G 1 0 { lin 2 0 1 3 -2 } -1"),
        proof("a L 0 OBJ { asm } -1", "d G 1 OBJ { rnd 3 0 1/4 3 0 0 1/4 } -1"),
        proof(ROUNDED, claim="range 1 inf"),
        proof(ROUNDED, points="2 far 1 1 5 near 1 0 1"),
    ],
)
def test_valid_proofs(text):
    proven = verdict(text)
    assert (proven.status, proven.objective) == ("optimal", 1)


def test_a_cutoff_when_maximising_is_a_lower_limit():
    steps = "cut G 0 OBJ { sol } -1", "none G 1 0 { lin 2 0 1 3 2 } -1"
    assert verdict(proof(*steps, objective="max 2 0 -1 1 -1", claim="range -1 -1")).objective == -1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (proof("d G 1 OBJ { lin 1 0 1/2 } -1"), "step 3 (d): the sum gives >= 1/2, which does not"),
        (proof("d G 1 OBJ { lin 1 0 1 } -1"), "gives x the coefficient 2, not the stated 1"),
        (proof("d E 1 OBJ { rnd 1 0 1/2 } -1"), "does not imply the stated = 1"),
        (proof("d G 1 1 1 2 { lin 2 0 1 1 -2 } -1"), "-2 of constraint 1 mixes >= with <="),
        (proof("d G 1 OBJ { rnd 1 0 1/4 } -1"), "since x has the coefficient 1/2"),
        (proof(ROUNDED, integers="1 0"), "cannot be rounded, since y is continuous"),
        (proof("d G 2 OBJ { rnd 1 0 1/2 } -1"), "gives >= 1, which does not imply"),
        (proof("d L -2 2 0 -1 1 -1 { rnd 1 0 -1/2 } -1"), "gives <= -1, which does not imply"),
        (proof("d G 1 OBJ { lin 1 3 1 } -1"), "cites 3, which is no earlier constraint"),
        (proof(ROUNDED, "e G 1 OBJ { lin 1 -1 1 } -1"), "cites -1, which is no earlier"),
        (proof("d G 1 OBJ { asm } -1"), "free of assumptions proves objective >= 1"),
        (proof("d G 1 OBJ { asm } -1", "e G 1 OBJ { lin 1 3 1 } -1"), "free of assumptions"),
        (proof(), "free of assumptions"),
        (proof(*SPLIT[:3], "both G 1 OBJ { uns 5 4 4 3 } -1"), "free of assumptions"),
        (proof(*SPLIT[:3], "both G 1 OBJ { uns 5 3 5 4 } -1"), "free of assumptions"),
        (proof(*SPLIT[:3], "both G 1 OBJ { uns 5 3 5 3 } -1"), "are not <= and >="),
        (proof(*SPLIT[:3], "both G 2 OBJ { uns 5 3 4 4 } -1"), "constraint 4 gives >= 1"),
        (proof(*SPLIT, integers="1 0"), "the branches leave a gap, since y is continuous"),
        (proof(SPLIT[0], "up G 1 1 0 1 { asm } -1", *SPLIT[2:]), "with the same left side"),
        (
            proof("down L 1/3 OBJ { asm } -1", "up G 4/3 OBJ { asm } -1", *SPLIT[2:]),
            "<= 1/3 and >= 4/3 are not at neighbouring integers",
        ),
        (proof("cut L -1 OBJ { sol } -1"), "allows a cutoff at 0, not at -1"),
        (proof("cut L 0 OBJ { sol } -1", integers="1 0"), "allows a cutoff at 1, not at 0"),
        (proof("cut L 1 1 0 1 { sol } -1"), "a cutoff must read objective <= value"),
        (proof("cut E 1 OBJ { sol } -1"), "a cutoff must read objective <= value"),
        (proof(claim="range 2 inf"), "beats the claimed bound 2"),
        (proof(claim="infeas"), "claims infeasibility, but lists a feasible solution"),
        (proof(ROUNDED, claim="infeas", points="0"), "proves a contradiction"),
        (proof(ROUNDED, points="0"), "no solution is given that reaches 1"),
        (proof(ROUNDED, points="1 s 1 0 2"), "objective 2, which does not reach the claimed 1"),
        (proof(ROUNDED, points="1 s 2 0 1/2 1 1/2"), "the value 1/2 of x is not an integer"),
        (proof(ROUNDED, points="2 s 1 0 1 t 2 0 2 1 -1"), "t: constraint ly has activity -1"),
        (proof("w G 1 OBJ { lin weak { 0 } 1 0 1 } -1", "d G 1 OBJ { lin 0 } -1"), "step 4 (d)"),
    ],
)
def test_false_proofs(text, message):
    with pytest.raises(InvalidCertificate, match=re.escape(message)) as caught:
        verdict(text)
    assert not isinstance(caught.value, IncompleteCertificate)


@pytest.mark.parametrize(
    "reason", ["lin weak { 0 } 1 0 1/2", "lin weak { 1 L 0 1 0 } 1 0 1/2", "lin incomplete 0 1"]
)
def test_unfinished_steps_are_incomplete(reason):
    with pytest.raises(IncompleteCertificate, match="1 unfinished step"):
        verdict(proof(f"d G 1 OBJ {{ {reason} }} -1"))


def test_a_range_is_reported_as_a_range():
    proven = verdict(proof("d G 1/2 OBJ { lin 1 0 1/2 } -1", claim="range 1/2 3"))
    assert (proven.status, proven.objective, 2 * proven.lower, proven.upper) == (
        "unknown",
        None,
        1,
        1,
    )
    assert str(proven).endswith("is at least 1/2 and at most 1")


def test_last_use_frees_a_constraint_but_is_only_a_hint(tmp_path):
    text = proof("a G 1 OBJ { rnd 1 0 1/2 } 4", *["b G 1 OBJ { lin 1 3 1 } -1"] * 2)
    with pytest.raises(StaleHint, match="cites 3 after its stated last use"):
        verdict(text)
    (tmp_path / "p.vipr").write_text(text)
    assert check(tmp_path / "p.vipr").objective == 1


@pytest.mark.parametrize("path", sorted((DATA / "vipr").glob("*.vipr")), ids=lambda path: path.stem)
def test_samples(cli, path):
    run = cli("check", path)
    expected = (0, "valid") if path.name.startswith("valid") else (1, "invalid")
    assert (run.code, run.out.partition(":")[0]) == expected


def test_no_change_to_the_steps_proves_a_better_bound():
    head, steps = (DATA / "solutions" / "int.scip.vipr").read_text().split("DER 27")
    head = re.sub(r"RTP.*", "RTP range -19 inf SOL 0\n", head, flags=re.DOTALL)
    lines = [line.split() for line in steps.replace("G -58/3", "G -19").strip().split("\n")]
    rng = random.Random(0)
    for _ in range(200):
        changed = [list(line) for line in lines]
        for line in rng.choices(changed[-6:], k=rng.randint(1, 2)):
            line[rng.randrange(len(line))] = rng.choice(rng.choice(lines))
        with pytest.raises((InvalidCertificate, FormatError)):
            verdict(head + "DER 27\n" + "\n".join(map(" ".join, changed)))
