using System.Text.RegularExpressions;
using DistBootstrap.Data.Tables;

namespace DistBootstrap.Data.Surveys;

/// <summary>What agencies call the columns of a design.</summary>
internal static partial class DesignNames
{
    /// <summary>Fewer numbered weights than this are more likely to be waves or modules than replicates.</summary>
    public const int UsualFewestReplicates = 16;

    private const RegexOptions AnyCase = RegexOptions.IgnoreCase | RegexOptions.CultureInvariant;

    /// <summary>Every run of numbered columns, longest first. One numbered 0 is left out, as a main weight.</summary>
    public static IEnumerable<(string Prefix, string[] Names)> Runs(IEnumerable<string> names) =>
        NumberedNames.Runs(names.Where(name => NumberedNames.Split(name)?.Number != 0).Distinct());

    /// <summary>Whether a run's name and length alone make it replicate weights.</summary>
    public static bool AreReplicates(string prefix, int count) =>
        (count >= 4 && SurelyReplicate().IsMatch(prefix))
        || (count >= UsualFewestReplicates && ReplicatePrefix().IsMatch(prefix))
        || (count >= 200 && prefix is ['W' or 'w', ..]);

    [GeneratedRegex(@"WGT|WT|WEIGHT|WGHT|W_FST|^REP_?$|^RW_?$|^JK|^JACK|^BOOT", AnyCase)]
    public static partial Regex ReplicatePrefix();

    /// <summary>Anything that may be a weight, of the sample or of a body.</summary>
    [GeneratedRegex(@"WGT|WT|WEIGHT|WGHT|^P?W(?:_|\d*$)|POND|POIDS|PESO|GEW|FACT|FEX|EXPAN", AnyCase)]
    public static partial Regex AnyWeight();

    [GeneratedRegex(
        @"^(?:WT(?:MEC|INT)\w+|WTS_M|WTFA\w*|WGHT_\w+|P?WGTP|PERWT|HHWT|ASECWT|MARSUPWT|W_FSTUWT|_LLCPWT|[NP]WEIGHT|FWGT|WGT|"
            + @"(?:FINAL|SAMP(?:LE|LING)?|SVY|SURVEY)_?(?:WT|WGT|WEIGHT))$",
        AnyCase
    )]
    public static partial Regex SamplingWeight();

    [GeneratedRegex(@"^(?:SDMVSTRA|_STSTR|VARSTR|VESTR\w*|VSTRAT\w*|PSTRAT|STRAT(?:A|UM)?(?:_?ID|_P)?)$", AnyCase)]
    public static partial Regex Strata();

    [GeneratedRegex(@"^(?:SDMVPSU|VARPSU|VEREP|[_PV]?PSU(?:_?ID|_P)?|CLUSTER(?:_?ID)?)$", AnyCase)]
    public static partial Regex Cluster();

    [GeneratedRegex(@"BSW|WTBS|BRR|JKW|REP_?W[GTE]", AnyCase)]
    private static partial Regex SurelyReplicate();
}
