usage:
  mandatory-flags:
    desc: None. The bare command builds the demo data set; name the target `public` for real data.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
