from pathlib import Path

half, offset = map(float, Path("x.txt").read_text().split())
with Path(__file__).with_name("calls.txt").open("a") as calls:
    print(2 * half, file=calls)
print("f =", (half - offset) ** 2)
print("g =", half)
