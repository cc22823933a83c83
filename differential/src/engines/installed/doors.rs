//! Other ways into the installed engines. Each runs other code in the engine than its usual call.

use super::{Installed, go, node, perl_family::dotnet, re2};

pub(in crate::engines) static DOORS: &[Installed] = &[
    node("node-test", &["node", "@/driver.cjs", "test"]),
    node("node-interpreter", &["node", "--regexp-interpret-all", "@/driver.cjs"]),
    node("node-compiled", &["node", "--no-regexp-tier-up", "@/driver.cjs"]),
    go("go-match", &["@/driver", "match"]),
    re2("re2-match", &["@/driver", "match"]),
    dotnet("dotnet-is-match", &["dotnet", "@/Driver.exe", "IsMatch"]),
    dotnet("dotnet-compiled", &["dotnet", "@/Driver.exe", "Compiled"]),
    dotnet("dotnet-non-backtracking", &["dotnet", "@/Driver.exe", "NonBacktracking"]),
];
