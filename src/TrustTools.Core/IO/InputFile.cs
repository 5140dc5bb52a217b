using TrustTools.Text;

namespace TrustTools.IO;

/// <summary>Reads files within a size limit, without locking out other readers or an atomic replacement.</summary>
internal static class InputFile
{
    public static SourceText ReadSource(string path) => new(TextDecoder.Decode(ReadBytes(path, SourceText.MaxLength), $"'{path}'"), path);

    public static byte[] ReadBytes(string path, int maxBytes)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return ReadBytes(stream, maxBytes, $"'{path}'");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new TrustException("FileNotFound", FailureKind.NotFound, $"The file '{Secrets.Mask(path)}' does not exist.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder." : error.Message;
            throw new TrustException("FileUnreadable", FailureKind.Unavailable, Secrets.Mask($"Cannot read '{path}': {cause}"));
        }
    }

    // Counts as it reads, because pipes, devices and web responses do not know their length.
    public static byte[] ReadBytes(Stream stream, int maxBytes, string origin)
    {
        using var content = new MemoryStream();
        var buffer = new byte[16 * 1024];
        while (stream.Read(buffer) is > 0 and var count)
        {
            if (content.Length + count > maxBytes)
            {
                throw new TrustException("LimitExceeded", FailureKind.Limit, $"{origin} is larger than the limit of {Display.Count(maxBytes, "byte")}.");
            }

            content.Write(buffer, 0, count);
        }

        return content.ToArray();
    }
}
