<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header
   problemName="infeasible.mps"
   objectiveValue="3.5"
   solutionTypeValue="1"
   solutionTypeString="basic"
   solutionStatusValue="3"
   solutionStatusString="infeasible"
   solutionMethodString="dual"
   primalFeasible="0"
   dualFeasible="1"
   simplexIterations="1"
   writeLevel="1"/>
 <quality
   epRHS="9.9999999999999995e-07"
   epOpt="9.9999999999999995e-07"
   maxPrimalInfeas="1.5"
   maxDualInfeas="0"
   maxPrimalResidual="0"
   maxDualResidual="0"
   maxX="3.5"
   maxPi="0.5"
   maxSlack="1.5"
   maxRedCost="0.5"
   kappa="3"/>
 <linearConstraints>
  <constraint name="cap" index="0" status="BS" slack="-1.5" dual="0"/>
  <constraint name="need" index="1" status="LL" slack="0" dual="0.5"/>
 </linearConstraints>
 <variables>
  <variable name="x" index="0" status="BS" value="3.5" reducedCost="0"/>
  <variable name="y" index="1" status="LL" value="0" reducedCost="0.5"/>
 </variables>
</CPLEXSolution>
