namespace TrustTools.KeyNote.Evaluation;

/// <summary>The ways in which a request's attributes can be read other than as the RFC reads them.</summary>
[Flags]
internal enum Reading
{
    Exact = 0,

    /// <summary>A name matches in any letter case and spacing, as it does in a PowerShell hashtable.</summary>
    Names = 1,

    /// <summary>A Boolean, a number or a date is what it stands for, however it is written.</summary>
    Values = 2,

    /// <summary>In a number, a point groups thousands and a comma starts the fraction.</summary>
    DecimalComma = 4,
}

/// <summary>A place where another reading would have differed. It names attributes and never quotes a value.</summary>
internal sealed record NearMiss(Reading Reading, string Description);
