namespace TrustTools.Auditing;

internal static class AuditErrors
{
    public static TrustException Invalid(string problem) => new("InvalidAuditLog", FailureKind.InvalidData, problem);

    /// <summary>
    /// A log is a file that anyone may have edited, so even a member that is always written can be absent.
    /// </summary>
    public static T Required<T>(T? member)
        where T : class => member ?? throw Invalid("a part of its request is missing");
}
