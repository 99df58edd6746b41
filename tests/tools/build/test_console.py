import os
import subprocess
import sys


def test_greek_and_symbols_are_spelt_out_on_a_cp1252_console():
    program = "from smallfisheries.console import be_readable; be_readable(); print('λ − ρ₁ ≥ R₀ → é ± 章')"
    output = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONIOENCODING": "cp1252"}
    )
    assert output.decode("cp1252").strip() == "lambda - rho1 >= R0 -> é ± \\u7ae0"
