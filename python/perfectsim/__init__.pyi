# Made from the catalogue by `python/env python python/tools/stubs.py`. Do not edit.

from typing import Any, Literal

from numpy.typing import NDArray

from . import _types as t
from ._base import BaseModel
from ._results import AuditReport, BudgetExhausted, Fact, InputWarning

__version__: str
__all__ = [
    "AuditReport",
    "BaseModel",
    "BudgetExhausted",
    "Fact",
    "InputWarning",
    "AutoExponential",
    "AutoGamma",
    "Storage",
    "PoissonGamma",
    "Ising",
    "Potts",
    "AutoBinomial",
    "AutoPoisson",
    "TruncatedNormal",
    "Probit",
    "BetaBinomial",
    "MarkovChain",
    "Density",
    "Model",
    "Strauss",
    "DiggleGratton",
    "DiggleGatesStibbard",
    "Penttinen",
    "AreaInteraction",
    "MultitypeStrauss",
]

class AutoExponential(BaseModel[NDArray[Any]]):
    r"""Density ∝ exp(-Σ b_i x_i - Σ b_ij x_i x_j).

    The last sum is over pairs i < j, and every x_i is positive. With a negative
    interaction, the support is (0, -b_2/b_12) × (0, -b_1/b_12). Columns: x1,x2,….

    Parameters
    ----------
    rate : float, array, or dict or Series by node, default (2.0, 3.0)
        The rates b_i: a list, or one for all.
    interaction : float
        The interaction b_ij, which may be negative only for two coordinates. It is -1
        unless a graph gives weights.
    coupler : {"fold", "shrink"}
        How the conditionals are coupled; the law is the same. It is fold for two
        coordinates, and shrink for more.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        rate: t.ByNode = (2.0, 3.0),
        interaction: t.Number | None = None,
        coupler: Literal["fold", "shrink"] | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class AutoGamma(BaseModel[NDArray[Any]]):
    r"""Density ∝ Π x_i^(a_i - 1) exp(-Σ b_i x_i - Σ b_ij x_i x_j).

    The last sum is over pairs i < j, and every x_i is positive. A value below the smallest
    float is written as 0. Columns: x1,x2,….

    Parameters
    ----------
    shape : float, array, or dict or Series by node, default 0.5
        The shapes a_i: a list, or one for all.
    rate : float, array, or dict or Series by node, default (2.0, 3.0)
        The rates b_i: a list, or one for all.
    interaction : float, default 1.0
        The interaction b_ij, at least 0.
    coupler : {"multiscale", "shrink"}
        How the conditionals are coupled; the law is the same. It is multiscale unless
        `epsilon` is given.
    epsilon : float
        APPROXIMATE: stop once the bounds are this close, as Møller does, and give their
        midpoint.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        shape: t.ByNode = 0.5,
        rate: t.ByNode = (2.0, 3.0),
        interaction: t.Number = 1.0,
        coupler: Literal["multiscale", "shrink"] | None = None,
        epsilon: t.Number | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Storage(BaseModel[NDArray[Any]]):
    r"""A store's content: density ∝ (c + b x)^(l/b - 1) exp(-m x) on (0, K), and an atom at 0
    if c > 0.

    Arrivals at rate l each add an exponential amount with rate m, and what exceeds the
    capacity K is lost. With outflow c > 0 and an atom p at 0, the density is p l/(c + b x)
    (1 + b x/c)^(l/b) exp(-m x). With `release` 0 the content is the workload of a single-
    server queue, with density p l/c exp((l/c - m) x), and the method is direct. With no
    capacity, its load l/(m c) must be below 1. Columns: content.

    Parameters
    ----------
    arrival_rate : float, default 2.0
        The rate l of arrivals.
    jump_rate : float, default 2.0
        The rate m of the exponential amount that each arrival adds.
    release : float, default 1.0
        The release b: content u drains at outflow + release * u. It may be 0 if there is an
        outflow.
    outflow : float, default 0.0
        The constant outflow c.
    capacity : float, default 10.0
        The capacity K, or inf for none.
    coupler : {"multiscale", "shift-fold"}
        How a finite store's decay is coupled; the law is the same. It is multiscale unless
        given.
    method : {"auto", "paths", "direct"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        arrival_rate: t.Number = 2.0,
        jump_rate: t.Number = 2.0,
        release: t.Number = 1.0,
        outflow: t.Number = 0.0,
        capacity: t.Number = 10.0,
        coupler: Literal["multiscale", "shift-fold"] | None = None,
        method: Literal["auto", "paths", "direct"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class PoissonGamma(BaseModel[NDArray[Any]]):
    r"""Posterior ∝ Π Poisson(y_i; lambda_i t_i) Gamma(lambda_i; a, beta) × Gamma(beta; c, d).

    The hierarchical model of counts y_i at exposures t_i. Each gamma law is given by its
    shape and its rate. The default priors were chosen for ten pumps whose exposures are
    thousands of hours: set your own. Columns: beta,lambda1,…, or lambda[NAME] with `names`.

    Parameters
    ----------
    data : path, data frame or dict of columns
        A table with a row for each unit.
    count : str, or the values themselves, default 'count'
        The column of counts y_i.
    exposure : str, or the values themselves, default 'exposure'
        The column of exposures t_i.
    names : str, or the values themselves
        The column that names the units.
    shape : float, default 1.802
        The shape a of each unit's rate.
    hyper_shape : float, default 0.01
        The shape c of beta's prior.
    hyper_rate : float, default 1.0
        The rate d of beta's prior.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        data: t.Table | None = None,
        *,
        count: t.Column = 'count',
        exposure: t.Column = 'exposure',
        names: t.Column | None = None,
        shape: t.Number = 1.802,
        hyper_shape: t.Number = 0.01,
        hyper_rate: t.Number = 1.0,
        assume: str | None = None,
        method: Literal["auto", "gibbs"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Ising(BaseModel[NDArray[Any]]):
    r"""Spins ±1 with probability ∝ exp(Σ h_i x_i + Σ J_ij x_i x_j).

    The last sum is over pairs i < j. On a lattice the critical interaction is 0.4407.
    Columns: x1,x2,….

    Parameters
    ----------
    interaction : float
        The interaction J; needed unless a graph gives the weights.
    field : float, array, or dict or Series by node, default 0.0
        The fields h_i: a list, or one for all.
    fix : dict or Series by node, or array
        Condition on observed nodes, given by number, name or column.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs", "clusters", "elimination"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        interaction: t.Number | None = None,
        field: t.ByNode = 0.0,
        fix: t.ByNode | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs", "clusters", "elimination"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Potts(BaseModel[NDArray[Any]]):
    r"""Colours 1 to Q with probability ∝ exp(Σ h(i, x_i) + Σ K_ij [x_i = x_j]).

    The last sum is over pairs i < j. On a lattice the critical interaction is ln(1 + √Q).
    Two colours at K are the Ising model at K/2. Columns: x1,x2,….

    Parameters
    ----------
    colours, colors : int
        The number of colours Q.
    interaction : float
        The interaction K; needed unless a graph gives the weights.
    field : array of floats
        The fields h: a value for each colour, or such a row for each node in turn; 0
        without it.
    fix : dict or Series by node, or array
        Condition on observed nodes, given by number, name or column.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and its fields in the columns field1,field2,…; a
        column that is left out is 0.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs", "clusters", "elimination"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        colours: t.Count | None = None,
        *,
        colors: t.Count | None = None,
        interaction: t.Number | None = None,
        field: t.Numbers | None = None,
        fix: t.ByNode | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs", "clusters", "elimination"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class AutoBinomial(BaseModel[NDArray[Any]]):
    r"""Counts with probability ∝ Π C(n_i, x_i) exp(Σ h_i x_i + Σ J_ij x_i x_j).

    The last sum is over pairs i < j. One trial is the autologistic model. Columns: x1,x2,….

    Parameters
    ----------
    trials : float, array, or dict or Series by node, default 1.0
        The numbers of trials n_i: a list, or one for all.
    interaction : float
        The interaction J; needed unless a graph gives the weights.
    field : float, array, or dict or Series by node, default 0.0
        The fields h_i: a list, or one for all.
    fix : dict or Series by node, or array
        Condition on observed nodes, given by number, name or column.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs", "clusters", "elimination"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        trials: t.ByNode = 1.0,
        interaction: t.Number | None = None,
        field: t.ByNode = 0.0,
        fix: t.ByNode | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs", "clusters", "elimination"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class AutoPoisson(BaseModel[NDArray[Any]]):
    r"""Counts with probability ∝ Π 1/x_i! exp(Σ h_i x_i + Σ J_ij x_i x_j), for J ≤ 0.

    The last sum is over pairs i < j. Columns: x1,x2,….

    Parameters
    ----------
    interaction : float
        The interaction J; needed unless a graph gives the weights.
    field : float, array, or dict or Series by node, default 0.0
        The fields h_i: a list, or one for all.
    fix : dict or Series by node, or array
        Condition on observed nodes, given by number, name or column.
    lattice : (rows, columns)
        A lattice, numbered row by row.
    periodic : bool, default False
        Wrap the lattice round, on each side longer than 2.
    edges : networkx graph, array, list, data frame or path
        Edges as from,to and an optional weight, which multiplies `interaction`; or a GAL,
        GWT or INLA file.
    matrix : array, sparse matrix, data frame or path
        A symmetric matrix of weights, which multiply `interaction`.
    dimension : int
        How many coordinates there are, where no graph, list or table says; otherwise 2.
    node_ids : {"auto", "names", "numbers"}
        Whether numbers in `edges` are names, or count the nodes; auto, the default, judges
        by their range.
    weight : str
        The column of `edges` that holds the weights, or none.
    header : {"auto", "yes", "no"}
        Whether the first row of `edges` is a header; auto, the default, refuses where that
        is in doubt.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        interaction: t.Number | None = None,
        field: t.ByNode = 0.0,
        fix: t.ByNode | None = None,
        lattice: t.Sides | None = None,
        periodic: bool = False,
        edges: t.Edges | None = None,
        matrix: t.Matrix | None = None,
        dimension: t.Count | None = None,
        node_ids: Literal["auto", "names", "numbers"] | None = None,
        weight: t.Column | None = ...,
        header: Literal["auto", "yes", "no"] | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class TruncatedNormal(BaseModel[NDArray[Any]]):
    r"""Density ∝ exp(-(x - m)' Q (x - m) / 2) on a box, or under linear constraints.

    Tilting takes up to 2000 coordinates at any correlation, and estimates the probability
    of the restriction. Gibbs bounds suit a large sparse precision; they cut an infinite
    side where the mass beyond it is provably below 1e-300. A coordinate with variance 0 is
    a constant. Columns: x1,x2,….

    Parameters
    ----------
    precision : array, sparse matrix, data frame or path
        The precision matrix Q.
    covariance : array, sparse matrix, data frame or path
        The covariance instead, of at most 2000 rows.
    mean : float, array, or dict or Series by node, default 0.0
        The mean m before truncation: a list, or one for all.
    lower : float, array, or dict or Series by node, default 0.0
        The box's lower ends, which may be -inf.
    upper : float, array, or dict or Series by node, default inf
        Its upper ends. Equal ends fix a coordinate.
    constraints : array, sparse matrix, data frame or path
        A matrix A with independent rows. `lower` and `upper` then bound A x, row by row.
    nodes : path, data frame or dict of columns
        A table with a row for each node, and columns named like the parameters that they
        give.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs", "tilting"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        precision: t.Matrix | None = None,
        covariance: t.Matrix | None = None,
        mean: t.ByNode = 0.0,
        lower: t.ByNode = 0.0,
        upper: t.ByNode = ...,
        constraints: t.Matrix | None = None,
        nodes: t.Table | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs", "tilting"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Probit(BaseModel[NDArray[Any]]):
    r"""Posterior of b, where P(y_i = 1) = Phi(x_i' b), with independent N(0, S^2) priors.

    Separated data are no obstacle. The summary estimates the marginal likelihood.
    Covariates are used as they stand, and the one prior serves the intercept too, so put
    them on like scales. Columns: intercept, then the covariates.

    Parameters
    ----------
    data : path, data frame or dict of columns
        A table with a row for each observation.
    response : str, or the values themselves
        The column of responses: 0 and 1, -1 and 1, or FALSE and TRUE.
    covariates : list of str, or the values themselves
        The columns of covariates.
    prior_sd : float
        The prior standard deviation S of each coefficient.
    no_intercept : bool, default False
        Leave out the intercept.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "tilting"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        data: t.Table | None = None,
        *,
        response: t.Column,
        covariates: t.Columns | None = None,
        prior_sd: t.Number,
        no_intercept: bool = False,
        assume: str | None = None,
        method: Literal["auto", "tilting"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class BetaBinomial(BaseModel[NDArray[Any]]):
    r"""Density ∝ C(n, x) theta^(x + a - 1) (1 - theta)^(n - x + b - 1).

    Theta is Beta(a, b), and x given theta is Binomial(n, theta). Columns: x,theta.

    Parameters
    ----------
    trials : int, default 2
        The number of trials n.
    alpha : float, default 2.0
        The first shape a of theta's beta law.
    beta : float, default 4.0
        Its second shape b.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        trials: t.Count = 2,
        alpha: t.Number = 2.0,
        beta: t.Number = 4.0,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class MarkovChain(BaseModel[NDArray[Any]]):
    r"""The stationary law of a transition matrix: probability ∝ p_i, where p P = p.

    States keep the matrix's labels. A .npy file has those that are numbers, and otherwise
    each state's position from 1. The method direct solves for the law, and paths couples
    the paths from all states. Auto solves, unless the chain has over 2,000 recurrent states
    and is too costly to solve. Columns: state.

    Parameters
    ----------
    matrix : array, sparse matrix, data frame or path
        The transition matrix P. Row i holds the moves from state i.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths", "direct"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        matrix: t.Matrix,
        *,
        assume: str | None = None,
        method: Literal["auto", "paths", "direct"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Density(BaseModel[NDArray[Any]]):
    r"""Density ∝ a formula in x.

    Interval arithmetic bounds the formula, so no spike is missed however narrow. The
    support may be infinite, and the density may have integrable poles, and limits such as
    that of sin(x)/x at 0. The mass beyond the reach of floats is extrapolated, and must be
    below 1e-12. An improper density is refused. Columns: x.

    Parameters
    ----------
    formula : str
        The density up to a constant, such as 'exp(-x^2/2) * (1 + sin(3*x)^2)'.
    log_formula : str
        Its logarithm instead, such as '500*ln(x) - x'.
    support : array of floats
        The ends of the support. Either may be infinite, as in 0,inf or -inf,inf.
    method : {"auto", "envelope"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        formula: str | None = None,
        *,
        log_formula: str | None = None,
        support: t.Numbers,
        method: Literal["auto", "envelope"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Model(BaseModel[NDArray[Any]]):
    r"""The posterior of a model in the BUGS language, as JAGS reads it.

    The draws are exact and independent, so there is no burn-in. Conjugate models go by
    Gibbs bounds, and models with few unknowns beside their latent ones go under an
    envelope. Any other is refused with the reason. `target += expression` multiplies the
    density by the exponential of the expression. Columns: the monitored names, or else
    every unknown and named result, as in beta,lambda[1],….

    Parameters
    ----------
    text : str
        The model itself.
    file : path
        The model's file.
    data : dict of arrays, data frame, path, or a list
        Data as JSON, R's dump or dput, WinBUGS's lists, or a table with a column for each
        vector; it may be repeated. A missing datum is an unknown.
    set : dict of floats
        Single numbers, which replace any of the same name in `data`.
    monitor : list of str
        The names or elements to report, in order.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "gibbs", "envelope"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        text: str | None = None,
        *,
        file: t.Path | None = None,
        data: t.Data | None = None,
        set: t.Scalars | None = None,
        monitor: t.Names | None = None,
        assume: str | None = None,
        method: Literal["auto", "gibbs", "envelope"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Strauss(BaseModel[list[t.Floats]]):
    r"""Patterns of n points with s close pairs, with density ∝ b^n g^s.

    The process lives on the region itself. spatstat's default differs, and matches on a
    rectangle with expand=FALSE. Columns: draw,x,y, a row for each point; an empty pattern
    is one row with x and y empty.

    Parameters
    ----------
    intensity : float, default 100.0
        The intensity b: points for each unit of area, before any interaction.
    gamma : float, default 0.5
        The factor g for each close pair, from 0 (hard-core) to 1 (Poisson).
    radius : float, default 0.05
        Points closer than this are a close pair.
    hard_core : float, default 0.0
        No two points are closer than this.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        intensity: t.Number = 100.0,
        gamma: t.Number = 0.5,
        radius: t.Number = 0.05,
        hard_core: t.Number = 0.0,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class DiggleGratton(BaseModel[list[t.Floats]]):
    r"""Patterns with density ∝ b^n Π ((d - h)/(r - h))^k, over pairs at a distance d < r.

    No pair is closer than h. Columns: draw,x,y, a row for each point; an empty pattern is
    one row with x and y empty.

    Parameters
    ----------
    intensity : float, default 100.0
        The intensity b: points for each unit of area, before any interaction.
    hard_core : float, default 0.0
        The hard core h.
    radius : float
        The range r.
    kappa : float, default 1.0
        The power k, from 0.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        intensity: t.Number = 100.0,
        hard_core: t.Number = 0.0,
        radius: t.Number,
        kappa: t.Number = 1.0,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class DiggleGatesStibbard(BaseModel[list[t.Floats]]):
    r"""Patterns with density ∝ b^n Π sin^2(pi d/2r), over pairs at a distance d < r.

    The repulsion fades smoothly to nothing at r. Columns: draw,x,y, a row for each point;
    an empty pattern is one row with x and y empty.

    Parameters
    ----------
    intensity : float, default 100.0
        The intensity b: points for each unit of area, before any interaction.
    radius : float
        The range r.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        intensity: t.Number = 100.0,
        radius: t.Number,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class Penttinen(BaseModel[list[t.Floats]]):
    r"""Patterns with density ∝ b^n Π g^A, where a pair's discs have the share A in common.

    Pairs interact up to twice the radius. spatstat's rPenttinen samples another law, which
    is this one at gamma^(pi^2). Columns: draw,x,y, a row for each point; an empty pattern
    is one row with x and y empty.

    Parameters
    ----------
    intensity : float, default 100.0
        The intensity b: points for each unit of area, before any interaction.
    gamma : float
        The factor g for two points in one place, from 0 to 1.
    radius : float
        The radius of each point's disc.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        intensity: t.Number = 100.0,
        gamma: t.Number,
        radius: t.Number,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class AreaInteraction(BaseModel[list[t.Floats]]):
    r"""Patterns with density ∝ b^n eta^(n - U), where the points' discs cover U discs' area.

    It attracts for eta > 1, and repels for eta < 1. Discs are not cut at the region's edge.
    Columns: draw,x,y, a row for each point; an empty pattern is one row with x and y empty.

    Parameters
    ----------
    intensity : float, default 100.0
        The intensity b: points for each unit of area, before any interaction.
    eta : float
        The factor on the intensity where a new point's disc is wholly covered.
    radius : float
        The radius of each point's disc.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        *,
        intensity: t.Number = 100.0,
        eta: t.Number,
        radius: t.Number,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...

class MultitypeStrauss(BaseModel[list[t.Floats]]):
    r"""Patterns of several types, with density ∝ Π b_i^n_i Π g_ij^s_ij.

    There are n_i points of type i, and s_ij pairs of types i ≤ j that are closer than r_ij.
    Columns: draw,x,y,type, a row for each point, with types from 1; an empty pattern is one
    row with only its draw.

    Parameters
    ----------
    intensity : array of floats
        The intensities b_i, one for each type.
    gamma : array of floats
        The factors g_ij, from 0 to 1: one value, or a symmetric matrix row by row.
    radius : array of floats
        The distances r_ij: one value, or a symmetric matrix row by row.
    window : array of floats, default (0.0, 1.0, 0.0, 1.0)
        A rectangle, with no points outside it.
    periodic : bool, default False
        Join the window's opposite edges, into a torus.
    region : geometry, GeoJSON dict, vertices or path
        Polygons with holes instead, as GeoJSON, WKT, or a table of x and y.
    trend : str
        A formula in x and y that multiplies the intensity.
    assume : str
        What holds in the files, where a note or a refusal asks: comments (every line that
        starts with # is one), no-totals, row-order (rows are in the order of the nodes or
        states), or a list of these.
    method : {"auto", "paths"}, default 'auto'
        The exact method. The law is the same for each, and auto chooses from the model
        alone.
    algorithm : {"cftp", "read-once", "fill"}, default 'cftp'
        How the chain is run: Propp and Wilson's coupling from the past; Wilson's read-once
        coupling, for models with no dominating chain; or Fill's interruptible algorithm,
        for markov-chain and beta-binomial.
    """

    def __init__(
        self,
        intensity: t.Numbers,
        *,
        gamma: t.Numbers,
        radius: t.Numbers,
        window: t.Numbers = (0.0, 1.0, 0.0, 1.0),
        periodic: bool = False,
        region: t.Region | None = None,
        trend: str | None = None,
        assume: str | None = None,
        method: Literal["auto", "paths"] = 'auto',
        algorithm: Literal["cftp", "read-once", "fill"] = 'cftp',
    ) -> None: ...
