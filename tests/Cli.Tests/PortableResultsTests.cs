using System.Text.RegularExpressions;
using Mono.Cecil;

namespace DistBootstrap.Cli.Tests;

/// <summary>The system's exp, log and the like differ in the last place between platforms, so results use Real and Special.</summary>
public partial class PortableResultsTests
{
    [Theory]
    [InlineData("DistBootstrap.Stats")]
    [InlineData("DistBootstrap.Data")]
    [InlineData("DistBootstrap.Coordinator")]
    [InlineData("distbootstrap")]
    public void TheProduct_CallsNoFunctionThatDependsOnThePlatform(string assembly) => Assert.Empty(PlatformCalls(assembly));

    [Fact]
    public void SuchCalls_AreFound()
    {
        string[] found = PlatformCalls("MathNet.Numerics");

        Assert.Contains(found, call => call.EndsWith("System.Math.Exp", StringComparison.Ordinal));
        Assert.Contains(found, call => call.EndsWith("MathNet.Numerics.SpecialFunctions.GammaLn", StringComparison.Ordinal));
    }

    private static string[] PlatformCalls(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(Path.Combine(AppContext.BaseDirectory, assembly + ".dll"));
        return
        [
            .. from type in module.GetTypes()
            from method in type.Methods
            where method.HasBody
            from called in method.Body.Instructions.Select(step => step.Operand).OfType<MethodReference>()
            let name = $"{called.DeclaringType.FullName}.{called.Name}"
            where DependsOnPlatform().IsMatch(name)
            select $"{type.FullName}.{method.Name} calls {name}",
        ];
    }

    [GeneratedRegex(
        @"^MathNet\.Numerics\.(SpecialFunctions|Distributions|Trig)\.|^System\.Numerics\.Complex\.(Abs|Sqrt|get_Magnitude|get_Phase)$"
            + @"|^System\.(Math|MathF|Double|Single|Numerics\.(Complex|Vector)|Runtime\.Intrinsics\.Vector\d+)\."
            + @"(Exp|Log|Pow|Sin|Cos|Tan|Asin|Acos|Atan|Cbrt|RootN|Hypot|Lerp|\w+Estimate)"
    )]
    private static partial Regex DependsOnPlatform();
}
