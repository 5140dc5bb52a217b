namespace TrustTools.Revocation;

/// <summary>
/// Shows that a file has changed, without opening it: on Unix, closing a file drops SQLite's locks on it.
/// </summary>
internal readonly record struct FileStamp(long Length, DateTime WrittenAt)
{
    public static FileStamp Of(string path)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is not null)
        {
            file = (FileInfo)file.ResolveLinkTarget(returnFinalTarget: true)!;
        }

        return new FileStamp(file.Length, file.LastWriteTimeUtc);
    }
}
