using System.Management.Automation;

namespace TrustTools.PowerShell;

/// <summary>
/// Lets a typed parameter take several shapes. Attributes work under Constrained Language Mode, where conversion
/// through a constructor does not. Commands that return decisions call the same conversions directly instead.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal abstract class ConversionAttribute : ArgumentTransformationAttribute
{
    public sealed override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        try
        {
            return Convert(inputData);
        }
        catch (TrustException error)
        {
            throw new ArgumentTransformationMetadataException(error.Message, error);
        }
    }

    protected abstract object Convert(object? value);
}

internal sealed class MomentAttribute(string parameter) : ConversionAttribute
{
    protected override object Convert(object? value) => TimeArguments.Moment(value, parameter);
}

internal sealed class DurationAttribute(string parameter) : ConversionAttribute
{
    protected override object Convert(object? value) => TimeArguments.Duration(value, parameter);
}
