using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace MLNet.Mixtures.Tests;

/// <summary>
/// One type of the core, with what its compiled code refers to. Its lambdas, iterators and nested types count as its own.
/// </summary>
/// <param name="Definition">The type.</param>
/// <param name="Folder">The path of its folder within the project, with forward slashes.</param>
/// <param name="Uses">The core's types that it refers to in any way.</param>
/// <param name="Casts">Those that it casts to or tests for.</param>
internal sealed record CoreType(TypeDefinition Definition, string Folder, HashSet<string> Uses, HashSet<string> Casts)
{
    public string Name => Definition.Name;

    public string Layer => Folder.Split('/')[0];
}

/// <summary>Reads the compiled libraries, and finds each type's folder in their source.</summary>
internal static partial class CoreAssembly
{
    private static readonly ModuleDefinition Core = ModuleDefinition.ReadModule(typeof(GaussianMixture).Assembly.Location);

    /// <summary>By name.</summary>
    public static Dictionary<string, CoreType> Types { get; } = Read(Core).ToDictionary(type => type.Name);

    /// <summary>The types of the packages that build on the core. Their folders are empty.</summary>
    public static IEnumerable<CoreType> Clients =>
        new[] { typeof(MixtureTrainer), typeof(MixturePlots) }
            .SelectMany(known => ModuleDefinition.ReadModule(known.Assembly.Location).Types)
            .Select(type => Describe(type, folder: ""));

    public static IEnumerable<(string Folder, string Text)> Sources(string project) =>
        from path in Directory.EnumerateFiles(Path.Combine(Root, "src", project), "*.cs", SearchOption.AllDirectories)
        let folder = Path.GetDirectoryName(Path.GetRelativePath(Path.Combine(Root, "src", project), path))!.Replace('\\', '/')
        where !folder.Split('/').Any(name => name is "bin" or "obj" or "Build")
        select (folder, File.ReadAllText(path));

    public static bool DerivesFrom(this CoreType type, params string[] bases) =>
        type.Definition.BaseType?.Name is { } name
        && Types.TryGetValue(name, out CoreType? parent)
        && (bases.Contains(name) || parent.DerivesFrom(bases));

    private static IEnumerable<CoreType> Read(ModuleDefinition module)
    {
        var folders = (
            from source in Sources("MLNet.Mixtures.Core")
            from match in Declaration().Matches(source.Text)
            select (Name: match.Groups[1].Value, source.Folder)
        ).ToLookup(each => each.Name, each => each.Folder);
        return module.Types.Where(IsOurs).Select(type => Describe(type, folders[type.Name.Split('`')[0]].First()));
    }

    private static bool IsOurs(TypeReference type) => type.Namespace.StartsWith("MLNet.Mixtures", StringComparison.Ordinal);

    private static CoreType Describe(TypeDefinition type, string folder)
    {
        static IEnumerable<TypeDefinition> WithNested(TypeDefinition own) => own.NestedTypes.SelectMany(WithNested).Prepend(own);
        TypeDefinition[] all = [.. WithNested(type)];
        Instruction[] code =
        [
            .. all.SelectMany(own => own.Methods).Where(method => method.HasBody).SelectMany(method => method.Body.Instructions),
        ];
        IEnumerable<object?> declared = all.SelectMany(own =>
            (IEnumerable<object?>)
                [own.BaseType, .. own.Interfaces.Select(each => each.InterfaceType), .. own.Fields, .. own.Methods]
        );
        return new(
            type,
            folder,
            [.. declared.Concat(code.Select(each => each.Operand)).SelectMany(NamesIn)],
            [.. code.Where(IsCast).SelectMany(each => NamesIn(each.Operand))]
        );
    }

    /// <summary>The compiler also casts the clone that <c>with</c> makes.</summary>
    private static bool IsCast(Instruction instruction) =>
        instruction.OpCode.Code is Code.Isinst or Code.Castclass
        && instruction.Previous.Operand is not MethodReference { Name: "<Clone>$" };

    private static IEnumerable<string> NamesIn(object? reference) =>
        reference switch
        {
            GenericParameter => [],
            GenericInstanceType generic => [.. NamesIn(generic.ElementType), .. generic.GenericArguments.SelectMany(NamesIn)],
            TypeSpecification wrapped => NamesIn(wrapped.ElementType),
            TypeReference { DeclaringType: { } outer } => NamesIn(outer),
            TypeReference type => IsOurs(type) ? [type.Name] : [],
            FieldReference field => [.. NamesIn(field.DeclaringType), .. NamesIn(field.FieldType)],
            GenericInstanceMethod generic => [.. NamesIn(generic.ElementMethod), .. generic.GenericArguments.SelectMany(NamesIn)],
            MethodReference method =>
            [
                .. NamesIn(method.DeclaringType),
                .. NamesIn(method.ReturnType),
                .. method.Parameters.SelectMany(each => NamesIn(each.ParameterType)),
            ],
            _ => [],
        };

    [GeneratedRegex(@"^(?:public|internal) [a-z ]+ ([A-Z]\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
