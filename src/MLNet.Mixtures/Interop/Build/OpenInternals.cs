#nullable enable
using System;
using System.IO;
using System.Linq;
using Microsoft.Build.Framework;
using Microsoft.Build.Utilities;
using Mono.Cecil;

namespace MLNet.Mixtures.Build;

/// <summary>Writes copies of assemblies in which listed types and members can be compiled against.</summary>
public sealed class OpenInternals : Task
{
    [Required]
    public string[] Assemblies { get; set; } = [];

    /// <summary>Everything that the assemblies may refer to.</summary>
    [Required]
    public string[] References { get; set; } = [];

    /// <summary>A file with an assembly, a type and some of its members on each line.</summary>
    [Required]
    public string List { get; set; } = "";

    [Required]
    public string Folder { get; set; } = "";

    public override bool Execute()
    {
        using var resolver = new DefaultAssemblyResolver();
        foreach (string? directory in References.Select(Path.GetDirectoryName).Distinct())
            resolver.AddSearchDirectory(directory);

        Directory.CreateDirectory(Folder);
        foreach (string path in Assemblies)
        {
            using var module = ModuleDefinition.ReadModule(path, new ReaderParameters { AssemblyResolver = resolver });
            foreach (
                string[] words in File.ReadLines(List)
                    .Select(line => line.Split(' '))
                    .Where(words => words[0] == module.Assembly.Name.Name)
            )
            {
                if (module.GetType(words[1].Replace('+', '/')) is { } type)
                {
                    Open(type, [.. words.Skip(2)]);
                }
                else
                {
                    Log.LogError(
                        $"{words[0]} has no type {words[1]}. Build against the version of Microsoft.ML in Directory.Packages.props."
                    );
                }
            }

            module.Write(Path.Combine(Folder, Path.GetFileName(path)));
        }

        return !Log.HasLoggedErrors;
    }

    /// <summary>Internal becomes public, and private protected becomes protected.</summary>
    private static void Open(TypeDefinition type, string[] members)
    {
        if (type.IsNestedFamilyAndAssembly)
            type.IsNestedFamily = true;
        else if (!type.IsNested)
            type.IsPublic = true;

        foreach (var method in type.Methods.Where(method => Array.IndexOf(members, method.Name) >= 0))
        {
            if (method.IsFamilyAndAssembly)
                method.IsFamily = true;
            else if (method.IsAssembly)
                method.IsPublic = true;
        }

        foreach (var field in type.Fields.Where(field => Array.IndexOf(members, field.Name) >= 0))
        {
            if (field.IsFamilyAndAssembly)
                field.IsFamily = true;
            else if (field.IsAssembly)
                field.IsPublic = true;
        }
    }
}
