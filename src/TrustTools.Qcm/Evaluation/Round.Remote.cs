using TrustTools.Qcm.Model;
using TrustTools.Qcm.Retrieval;
using TrustTools.Text;

namespace TrustTools.Qcm.Evaluation;

// The names of other principals: from lists, certificates and the answers of peers.
internal sealed partial class Round
{
    private SetValue ResolveRemote(GlobalName name, Filter? filter)
    {
        if (name.Name == SetName.Revoked && _settings.Lists.Where(list => list.Issuer == name.Owner).ToArray() is { Length: > 0 } lists)
        {
            return ResolveListed(name, lists, filter);
        }

        var pushed = run.Pushed(name);
        if (pushed is { IsEmpty: false })
        {
            return Bound(name, pushed, filter);
        }

        switch (run.Retriever.Find(name, filter))
        {
            case null:
                IsInexact = true;
                WantedOf(name).Add(filter);
                return SetValue.Unknown(name.Name.IsNegative);
            case Answered answer when answer.ReliedOn.Select(FindDistrust).FirstOrDefault(distrust => distrust is not null) is { } distrust:
                return Lack(name.Owner, name.Name, $"its answer rests on another's, and {distrust}");
            case Answered answer when _settings.Now - answer.RestsOnNegativeOf > _settings.MaxAge:
                return Lack(name.Owner, name.Name, $"its answer rests on negative information of {Display.Time(answer.RestsOnNegativeOf!.Value)}, which is older than -MaxAge");
            case Answered answer:
                NoteNegative(answer.RestsOnNegativeOf);
                NoteNegative(name.Name.IsNegative ? answer.ExpiresAt - answer.Lifetime : null);
                Use(answer.ExpiresAt, answer.ReliedOn.Append(name.Owner), answer.IsExact);
                _ = answer.Missing is not null && Missing.TryAdd(Printer.Print(name), $"its owner lacks {answer.Missing}");
                return answer.Set.Restrict(filter);
            case Certified certified:
                var group = run.Usable(certified, name.Name.IsNegative);
                IsInexact = true;
                return group.IsEmpty && (name.Name.IsNegative || group.Problem is not null) ? Lack(name.Owner, name.Name, group.Problem ?? "its peer has no certificate for it") : Bound(name, group, filter);
            case var failure:
                return Lack(name.Owner, name.Name, (pushed?.Problem is { } problem ? $"{problem}, and " : "") + ((Failed)failure).Problem);
        }
    }

    // Lists of one key come from different stores, so whatever any of them holds is revoked.
    private SetValue ResolveListed(GlobalName name, IListedBound[] lists, Filter? filter)
    {
        var union = new SetBuilder(budget);
        try
        {
            foreach (var (set, issuedAt, expiresAt) in lists.Select(list => list.Read(filter, _settings.Now)))
            {
                Use(expiresAt, [name.Owner], isExact: false);
                NoteNegative(issuedAt);
                union.AddAll(_settings.Now - issuedAt > _settings.MaxAge ? Lack(name.Owner, name.Name, "its list is older than -MaxAge") : set);
            }
        }
        catch (Revocation.RevocationUnknownException error)
        {
            return Lack(name.Owner, name.Name, error.Summary);
        }

        return union.Build();
    }

    /// <summary>The minimal model: the union of a positive name's lower bounds, or the intersection of a negative name's upper bounds.</summary>
    private SetValue Bound(GlobalName name, CertificateGroup certificates, Filter? filter)
    {
        var (isNegative, union, intersection) = (name.Name.IsNegative, new SetBuilder(budget), SetValue.Everything);
        IsInexact = true;
        _ = certificates.Problem is { } problem && Missing.TryAdd(Printer.Print(name), problem);
        var matching = certificates.Matching(filter).ToArray();
        var revocations = _settings.Revocation is null ? null : run.FindRevoked(Array.ConvertAll(matching, certificate => certificate.RevocationTarget.Id));
        foreach (var (certificate, index) in matching.Select((certificate, index) => (certificate, index)))
        {
            if (revocations?[index] is { } revocation)
            {
                // A certificate for somebody else is no reason for this denial.
                Revoked = isNegative || filter?.Whole is not { } sought || certificate.Bound.Value.Body is not Literal { Value: SetValue listed } || listed.Contains(sought)
                    ? $"a certificate for {Printer.Print(name)} {revocation}"
                    : Revoked;
                Lack(name.Owner, name.Name, $"its certificate {revocation}");
                continue;
            }

            SetValue bound;
            try
            {
                bound = certificate.ReliedOn.Select(FindDistrust).FirstOrDefault(found => found is not null) is { } distrust ? Lack(name.Owner, name.Name, $"its certificate rests on another's word, and {distrust}")
                    : Evaluate(certificate.Bound.Value, isNegative, filter) is var value && (value.IsFlat || !isNegative) ? value
                    : Lack(name.Owner, name.Name, "a negative set cannot hold sets");
            }
            catch (TrustException error) when (error.ErrorId == "QcmStuck")
            {
                bound = Lack(name.Owner, name.Name, $"in its certificate, {error.Summary}");
            }

            if (!bound.Equals(SetValue.Unknown(isNegative)))
            {
                Use(certificate.Envelope.ExpiresAt, certificate.ReliedOn.Append(name.Owner), isExact: false);
                NoteNegative(isNegative ? certificate.Envelope.IssuedAt : null);
                budget.Spend(isNegative ? bound.Weight + intersection.Weight : 0);
                intersection = isNegative ? intersection.Intersect(bound) : intersection;
                union.AddAll(isNegative ? SetValue.Empty : bound);
            }
        }

        return isNegative ? intersection : union.Build();
    }
}
