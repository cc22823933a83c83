//! Perl, Ruby and Mono.

use rexamine_oracle::Dialect;

use super::Installed;

pub(super) static ENGINES: &[Installed] = &[
    Installed {
        name: "perl",
        dialect: Dialect::PERL,
        hint: "install Perl 5.14 or later with its standard modules (Debian: perl)",
        probe: "perl -MJSON::PP -e 'print $^V'",
        sources: &[("driver.pl", include_str!("../../../drivers/driver.pl"))],
        build: "",
        run: &["perl", "@/driver.pl"],
        unset: &["PERL_*", "PERL5OPT", "PERL5DB", "PERLIO*"],
    },
    Installed {
        name: "ruby",
        dialect: Dialect::RUBY,
        hint: "install Ruby (Debian: ruby)",
        probe: "ruby --version",
        sources: &[("driver.rb", include_str!("../../../drivers/driver.rb"))],
        build: "",
        run: &["ruby", "@/driver.rb"],
        unset: &["RUBYOPT", "RUBYGEMS_GEMDEPS", "RUBY_GC_*", "RUBY_THREAD_*"],
    },
    Installed {
        name: "mono",
        dialect: Dialect::DOTNET,
        hint: "install Mono and its C# compiler (Debian: mono-mcs libmono-system4.0-cil)",
        probe: "command -v mcs && mono --version",
        sources: &[("Driver.cs", include_str!("../../../drivers/Driver.cs"))],
        build: "mcs -optimize+ -out:Driver.exe Driver.cs",
        run: &["mono", "@/Driver.exe"],
        unset: &[
            "MONO_OPTIONS",
            "MONO_ENV_OPTIONS",
            "MONO_DEBUG",
            "MONO_GC_*",
            "MONO_LOG_*",
            "MONO_VERBOSE_METHOD",
        ],
    },
];
