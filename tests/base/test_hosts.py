import pytest

from solvarme.base.hosts import is_own_host


@pytest.mark.parametrize(
    ("header", "rules", "expected"),
    [
        ("LocalHost:81", {"port": 81}, True),
        ("localhost", {"port": 80}, True),
        ("localhost", {"port": 81}, False),
        ("localhost:x", {"port": 81}, False),
        ("other.example@localhost", {}, False),
        ("localhost/other.example", {}, False),
        ("", {"addresses": "all"}, False),
        ("127.0.0.2", {}, False),
        ("[::1]:81", {"addresses": "loopback"}, True),
        ("192.0.2.1", {"addresses": "loopback"}, False),
        ("192.0.2.1", {"addresses": "all"}, True),
        ("other.example", {"addresses": "all"}, False),
    ],
)
def test_a_host_header_is_accepted_only_if_it_names_this_server(header, rules, expected):
    assert is_own_host(header, ["localhost"], **rules) is expected
