"""The changes that port each of deal.II's tutorials, as (regular expression, replacement).

`edits` are the port, and are counted. `sizes` go to the original too: they shorten the run, and
`<<coarse|fine>>` in them chooses its two resolutions. A size may start with the name of an input file.
"""
from dataclasses import dataclass


@dataclass
class Port:
    step: str
    element: str
    edits: list
    sizes: list
    fields: str = "solution"
    ranks: int = 1
    arguments: tuple = ()
    up_to_sign: bool = False


def element(name, old="FE_Q<"):
    """The first `FE_Q<` that `old` matches becomes the element."""
    return old, lambda found: found[0].replace("FE_Q<", f"ncfe::FE_{name}<", 1)


def drop_in(*namespaces):
    aliases = "".join(f"\n  namespace {name} = ncfe::DropIn::{name};" for name in namespaces)
    return r"namespace Step\d+\s*{\s*using namespace dealii;", r"\g<0>" + aliases


def refinements(old, coarse, fine):
    return rf"refine_global\({old}\)", f"refine_global(<<{coarse}|{fine}>>)"


def cycles(coarse, fine):
    return r"(cycle = 0; \w*cycle < )[^;]+;", rf"\1<<{coarse}|{fine}>>;"


def setting(file, name, value):
    return file, rf"(set {name}\s*=).*", rf"\1 {value}"


ROTATED = element("RotatedQ1")
MOMENT = element("HuZhangMoment")
VELOCITY = element("HuZhangMoment", r"FE_Q<dim>\(\w*degree \+ 1\)")

# With symmetric gradients, jumps must be orthogonal to the linear functions, or Korn's inequality fails.
DISPLACEMENT = r"FE_Q<dim>\(1\)", "ncfe::FE_HuZhangMoment<dim>(2)"

BOUNDARY = r"VectorTools::(interpolate_boundary_values)", r"ncfe::\1"
HANGING = r"DoFTools::(make_hanging_node_constraints)", r"ncfe::\1"
TWINS = drop_in("DoFTools", "VectorTools")
KELLY = r"KellyErrorEstimator<", "ncfe::JumpErrorEstimator<"
TRANSFER = r"\bSolutionTransfer<", "ncfe::SolutionTransfer<"
LEVELS = r"MGTransferPrebuilt<", "ncfe::MGTransfer<"
LEVELS_WITH_MATRIX = r"(MGTransferPrebuilt<.*\n.*build\(dof_handler)", r"\1, system_matrix"
VERTEX_VALUE = (r"solution\(cell->vertex_dof_index\(vertex, 0\)\)",
                "ncfe::vertex_values(dof_handler, solution)(cell->vertex_index(vertex), 0)")
SIMPLE_SUPPORT = r"VectorTools::interpolate_boundary_values", "ncfe::interpolate_simple_support"
ADAPTIVE = [BOUNDARY, HANGING, KELLY]
MINIMAL_SURFACE = r"last_residual_norm > (1e-3|tolerance)", "refinement_cycle < <<2|6>>"

PORTS = [
    Port("3", "FE_RotatedQ1", [ROTATED, BOUNDARY], [refinements(5, 3, 6)]),
    Port("4", "FE_RotatedQ1", [ROTATED, BOUNDARY], [refinements(4, 2, 4)]),
    Port("5", "FE_MengCuiLuo", [element("MengCuiLuo"), BOUNDARY], [cycles(2, 5)]),
    Port("6", "FE_HuZhang(2)", [element("HuZhang"), *ADAPTIVE], [cycles(3, 8)]),
    Port("7", "FE_HuZhangMoment(1), (2)", [MOMENT, *ADAPTIVE], [(r"\? 5 : 9", "? <<2|4>> : <<3|8>>")]),
    Port("8", "FE_HuZhangMoment(2)", [DISPLACEMENT, *ADAPTIVE], [cycles(1, 6)], ".*displacement"),
    Port("9", "FE_HuZhang(5)", [element("HuZhang"), HANGING], [cycles(1, 7)]),
    Port("11", "FE_RotatedQ1",
         [ROTATED, (r"mean_value_constraints\.add_line[^;]*;[^;]*;",
                    "ncfe::make_zero_boundary_mean_constraint(mapping, dof_handler, mean_value_constraints);")],
         [cycles(3, 6)]),
    Port("13", "FE_LinTobiskaZhou", [element("LinTobiskaZhou"), *ADAPTIVE, VERTEX_VALUE],
         [("< 20000", "< <<300|4000>>")]),
    Port("14", "FE_HuZhangMoment(1), (2)",
         [MOMENT, drop_in("DoFTools", "VectorTools", "FETools"), VERTEX_VALUE,
          (r"rhs\(cell->vertex_dof_index.*;",
           "VectorTools::create_point_source_vector(dof_handler, evaluation_point, rhs);")],
         [(r"(max_degrees_of_freedom =) 20000", r"\1 <<500|15000>>"),
          (r"(coarse_grid.refine_global\()1", r"\1<<1|4>>"), (r"0\.8,\s*0\.02", "0.8, 0.")], "primal_solution"),
    Port("15", "FE_HuZhangMoment(2)", [MOMENT, TWINS, KELLY, TRANSFER], [MINIMAL_SURFACE]),
    Port("16", "FE_RotatedQ1", [ROTATED, *ADAPTIVE, LEVELS_WITH_MATRIX, LEVELS], [cycles(2, 8)]),
    Port("16b", "FE_RotatedQ1", [ROTATED, *ADAPTIVE, LEVELS_WITH_MATRIX, LEVELS], [cycles(3, 9)]),
    Port("17", "FE_HuZhangMoment(2)", [DISPLACEMENT, *ADAPTIVE], [cycles(2, 7)], ".*displacement", ranks=2),
    Port("18", "FE_Brick14", [element("Brick14"), TWINS, KELLY],
         [(r"end_time\(10.0\)", "end_time(2.0)"), ("cycle < 2", "cycle < 1"), refinements(1, 0, 1)], "delta_z"),
    Port("19", "FE_HuZhangMoment(2)", [MOMENT, *ADAPTIVE],
         [(r"time\(0, 1e-4\)", "time(0, 1e-7)"), refinements(2, 1, 3)], "electric_potential"),
    Port("22", "FE_HuZhangMoment(2) for the velocity", [VELOCITY, *ADAPTIVE], [cycles(1, 5)], "velocity"),
    Port("23", "FE_RotatedQ1", [ROTATED, drop_in("VectorTools")],
         [refinements(7, 4, 7), ("time <= 5", "time <= 0.5")], "U"),
    Port("24", "FE_RotatedQ1", [ROTATED],
         [refinements(7, 4, 6), ("end_time = 0.7", "end_time = 0.1")], "P"),
    Port("25", "FE_RotatedQ1", [ROTATED],
         [("SineGordonProblem<1>", "SineGordonProblem<2>"), (r"(n_global_refinements\()6", r"\1<<4|6>>")], "u"),
    Port("26", "FE_RotatedQ1", [ROTATED, TWINS, KELLY, TRANSFER],
         [(r"(initial_global_refinement\s*=) 2", r"\1 <<1|3>>"), ("time <= 0.5", "time <= 0.03")], "U"),
    Port("27", "FE_HuZhangMoment(2) to (7)",
         [MOMENT, *ADAPTIVE, (r"SmoothnessEstimator::Fourier::coefficient_decay\(fourier,\s*",
                              "ncfe::estimate_smoothness(")], [cycles(1, 5)]),
    Port("29", "FE_ChoSheen", [element("ChoSheen"), BOUNDARY],
         [setting("step-29.prm", "omega", "3e6"), setting("step-29.prm", "Number of refinements", "<<3|6>>")],
         "(Re|Im)_u"),
    Port("31", "FE_HuZhangMoment(2) for velocity and temperature",
         [VELOCITY, element("HuZhangMoment", r"FE_Q<dim> +temperature_fe"), TWINS, KELLY, TRANSFER],
         [(r"(initial_refinement\s*=).*;", r"\1 <<3|4>>;"), (r"(n_pre_refinement_steps\s*=).*;", r"\1 <<1|3>>;"),
          ("time <= 100", "timestep_number <= 10")], "velocity|T"),
    Port("35", "FE_HuZhangMoment(2) for the velocity",
         [element("HuZhangMoment", r"FE_Q<dim> +(fe_velocity|& *fe_v|& *fe,)"), drop_in("VectorTools")],
         [setting("parameter-file.prm", "final_time", 0.1), setting("parameter-file.prm", "n_of_refines", "<<0|2>>")],
         "v"),
    Port("36", "FE_RotatedQ1", [ROTATED], [setting("step-36.prm", "Global mesh refinement steps", "<<3|5>>")],
         "eigenfunction_0", up_to_sign=True),
    Port("40", "FE_HuZhang(2)", [element("HuZhang"), *ADAPTIVE], [(r"(n_cycles =) 8", r"\1 <<1|4>>")], "u", ranks=2),
    Port("41", "FE_RotatedQ1",
         [ROTATED, BOUNDARY, (r"cell->vertex_dof_index\(v, 0\)", "cell->face(v)->dof_index(0)"),
          (r"cell->vertex\(v\)", "cell->face(v)->center()"), (r".*Assert\(fe.degree == 1.*\n", "")],
         [refinements(7, 4, 7)], "displacement"),
    Port("45", "FE_HuZhangMoment(2) for the velocity", [VELOCITY, TWINS, KELLY], [cycles(1, 6)], "velocity", ranks=2),
    Port("47", "FE_QuadMorley", [element("QuadMorley"), HANGING, SIMPLE_SUPPORT], [(r"(n_cycles =) 4", r"\1 <<2|4>>")]),
    Port("50", "FE_DSSYParametric",
         [element("DSSYParametric"), (r"\bfe\(degree\)", "fe(1)"), BOUNDARY, HANGING, LEVELS_WITH_MATRIX, LEVELS],
         [setting("gmg_mb_2d.prm", "n_steps", "<<4|12>>"), setting("gmg_mb_2d.prm", "smoother dampen", 0.7)],
         ranks=2, arguments=("gmg_mb_2d.prm",)),
    Port("52", "FE_HuZhangMoment(2)", [MOMENT, BOUNDARY],
         [(r"\w*explicit_method\(\s*TimeStepping::[^;]*;", "0;"), (r"(final_time\s*=) 10\.", r"\1 5."),
          refinements(4, 2, 3)]),
    Port("55", "FE_HuZhangMoment(2) for the velocity",
         [element("HuZhangMoment", r"FE_Q<dim>\(velocity_degree\)"), TWINS],
         [(r"(n_cycles =) 5", r"\1 <<1|3>>")], "velocity", ranks=2),
    Port("56", "FE_HuZhangMoment(2) for the velocity", [VELOCITY, BOUNDARY, HANGING, LEVELS],
         [(r"(int dim\s*=) 3", r"\1 2"), cycles(1, 3)], "velocity"),
    Port("57", "FE_HuZhangMoment(2) for the velocity", [VELOCITY, TWINS, KELLY, TRANSFER],
         [("7500.0", "400.0"), refinements(5, 3, 5), (r"run\(4\)", "run(<<1|3>>)")], "velocity"),
    Port("58", "FE_RotatedQ1", [ROTATED, (r"\bfe\(2\)", "fe(1)")],
         [refinements(6, 5, 7), ("end_time = 1;", "end_time = 0.01;")], "Amplitude"),
    Port("60", "FE_RotatedQ1 in the plane", [element("RotatedQ1", "FE_Q<spacedim>"), BOUNDARY, HANGING],
         [refinements("parameters.initial_refinement", 2, 4),
          refinements("parameters.initial_embedded_refinement", 6, 8),
          (r"initialize\(parameter_file, ", 'initialize("", ')]),
    Port("63", "FE_RotatedQ1", [ROTATED, TWINS, LEVELS],
         [cycles(4, 7), setting("jacobi.prm", "DoF renumbering", "none")], arguments=("jacobi.prm",)),
    Port("65", "FE_HuZhangMoment(3)", [MOMENT, *ADAPTIVE],
         [("PoissonProblem<3>", "PoissonProblem<2>"), refinements(r"9 - 2 \* dim", 1, 3)]),
    Port("72", "FE_HuZhangMoment(2)", [MOMENT, TWINS, KELLY, TRANSFER], [MINIMAL_SURFACE],
         arguments=("parameters.prm",)),
    # The original's residual keeps only its last quadrature point.
    Port("77", "FE_HuZhangMoment(2)", [MOMENT, TWINS, KELLY, TRANSFER],
         [cycles(2, 7), (r"\bfe\(1\)", "fe(2)"), (r"cell_residual\(i\) =", "cell_residual(i) +=")]),
]
