namespace TrustTools.Keys;

/// <summary>
/// Keeps one platform key object, which is costly to make and not thread-safe, without making threads wait for it.
/// </summary>
internal sealed class Reusable<T>(Func<T> create, T? first = null)
    where T : class, IDisposable
{
    private T? _idle = first;

    public Lease Borrow() => new(this, Interlocked.Exchange(ref _idle, null) ?? create());

    internal readonly struct Lease(Reusable<T> owner, T value) : IDisposable
    {
        public T Value => value;

        public void Dispose() => Interlocked.Exchange(ref owner._idle, value)?.Dispose();
    }
}
