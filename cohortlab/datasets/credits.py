"""Who made each bundled table, by the first word of its file's name."""

_PALOHEIMO_FRASER = (
    "Moose, Thunder Bay, Ontario, and simulations. Paloheimo and Fraser (1981), "
    "Journal of Wildlife Management 45: 948–958, Tables 1 to 5"
)

CREDITS = {
    "gausdal": (
        "Female moose, Gausdal, Norway. Ueno, Matsuishi, Solberg and Saitoh (2009), "
        "Mammal Study 34: 65–76, doi:10.3106/041.034.0202"
    ),
    "thunder": _PALOHEIMO_FRASER,
    "sex": _PALOHEIMO_FRASER,
    "newfoundland": "Moose, Newfoundland. Ferguson (1993), Alces 29: 99–113, Tables 1 and 2",
    "senegal": (
        "Hake, Senegal. Sparre and Venema (1998), FAO Fisheries Technical Paper 306.1, "
        "as the R package TropFishR gives them"
    ),
    "tropfishr": "Computed with the R package TropFishR 1.6.5",
    "ashoro": (
        "Sika deer, Ashoro, Japan. Ueno (2008), doctoral thesis, Hokkaido University, "
        "Appendices 3.I and 3.II, doi:10.14943/doctoral.k8872"
    ),
}
