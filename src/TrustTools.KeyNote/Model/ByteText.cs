using System.Text;

namespace TrustTools.KeyNote.Model;

/// <summary>
/// KeyNote compares and matches bytes. Inside the engine a string holds one byte in each character, and text from
/// outside enters as UTF-8, so that "é" and "\303\251" are the same string.
/// </summary>
internal static class ByteText
{
    public static string From(string text) =>
        Ascii.IsValid(text) ? text : Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(text));

    public static string ToText(string bytes) =>
        Ascii.IsValid(bytes) ? bytes : Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(bytes));
}
