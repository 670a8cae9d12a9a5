<project xmlns="http://maven.apache.org/POM/4.0.0">
  <!-- Only a list of what the benchmark fetches. -->
  <modelVersion>4.0.0</modelVersion>
  <groupId>callstar</groupId>
  <artifactId>bench</artifactId>
  <version>0</version>
  <dependencies>
    <dependency>
      <groupId>de.learnlib</groupId>
      <artifactId>learnlib-lstar</artifactId>
      <version>0.18.0</version>
    </dependency>
    <dependency>
      <groupId>de.learnlib</groupId>
      <artifactId>learnlib-ttt</artifactId>
      <version>0.18.0</version>
    </dependency>
    <dependency>
      <groupId>de.learnlib</groupId>
      <artifactId>learnlib-cache</artifactId>
      <version>0.18.0</version>
    </dependency>
  </dependencies>
</project>
