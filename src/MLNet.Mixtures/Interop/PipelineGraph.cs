using System.Text;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;
using MLNet.Mixtures.Columns;
using MLNet.Mixtures.Common;

namespace MLNet.Mixtures.Interop;

/// <summary>The ONNX graph that ML.NET is building for a pipeline, with its input and output columns.</summary>
internal sealed class PipelineGraph : OnnxGraph
{
    /// <summary>The first operator set with Min and Max that broadcast over doubles.</summary>
    private const int LeastOperatorSet = 12;

    private readonly OnnxContext _context;
    private int _names;

    public PipelineGraph(OnnxContext context)
    {
        context.CheckOpSetVersion(LeastOperatorSet, ModelFile.LoaderSignature);
        _context = context;
    }

    /// <summary>The column as rows × features.</summary>
    public OnnxValue Input(DataViewSchema.Column features) =>
        Cast(new(this, _context.GetVariableName(features.Name)), typeof(double)).Reshape(-1, InputColumns.SizeOf(features.Type));

    /// <summary>The position of a text column's value among some texts, or −1: rows × 1.</summary>
    public OnnxValue PositionIn(string[] texts, DataViewSchema.Column column)
    {
        if (
            texts
                .GroupBy(text => Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)))
                .FirstOrDefault(same => same.Count() > 1) is
            { } alike
        )
        {
            throw new NotSupportedException(
                $"ONNX cannot tell the levels {Text.Join(alike.Select(text => Text.Cell(text)))} of '{column.Name}' apart, "
                    + "since its text cannot hold half a surrogate pair. Cut the text between whole characters, and fit again."
            );
        }

        string output = _context.AddIntermediateVariable(null, FreshName("levels"), skip: true);
        OnnxNode node = _context.CreateNode(
            "LabelEncoder",
            _context.GetVariableName(column.Name),
            output,
            _context.GetNodeName(output)
        );
        node.AddAttribute("keys_strings", texts);
        node.AddAttribute("values_int64s", texts.Select((_, position) => (long)position));
        node.AddAttribute("default_int64", -1L);
        return Cast(new(this, output), typeof(double)).Reshape(-1, 1);
    }

    public void Output(string name, DataViewType type, OnnxValue value)
    {
        string result = Cast(value, InputColumns.ItemTypeOf(type).RawType).Name;
        _context.CreateNode(
            "Identity",
            result,
            _context.AddIntermediateVariable(type, name),
            _context.GetNodeName("Identity"),
            domain: ""
        );
    }

    public override OnnxValue Constant(IEnumerable<double> values, params long[] shape) =>
        new(this, _context.AddInitializer([.. values], shape, FreshName("parameters")));

    public override OnnxValue Integers(long[] values) =>
        new(this, _context.AddInitializer(values, [values.Length], FreshName("integers")));

    public override OnnxValue Node(string operation, OnnxValue[] inputs, params (string Name, object Value)[] attributes)
    {
        string output = _context.AddIntermediateVariable(null, FreshName(operation), skip: true);
        OnnxNode node = _context.CreateNode(
            operation,
            inputs.Select(input => input.Name),
            [output],
            _context.GetNodeName(output),
            domain: ""
        );
        foreach (var (attribute, value) in attributes)
        {
            if (value is Type type)
                node.AddAttribute(attribute, type);
            else if (value is long[] list)
                node.AddAttribute(attribute, list);
            else
                node.AddAttribute(attribute, (long)value);
        }

        return new(this, output);
    }

    /// <summary>ML.NET takes every new variable for a column of that name, which would then hide one of the user's.</summary>
    private string FreshName(string kind)
    {
        string name;
        do name = $"mixture.{kind}.{++_names}";
        while (_context.ContainsColumn(name) || _context.IsVariableDefined(name));
        return name;
    }
}
